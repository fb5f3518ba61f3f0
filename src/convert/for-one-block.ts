// Exports the functions of the converter that `src/keep-live` also uses, mostly on a single block. `keep-live` is the
// pass of `tfmend fix` that writes live values and restores what another converter broke. For example, it reads a block
// from the old configuration, and converts the block again with `convertBlock`.
//
// The file exists because a folder may import only the files at the top of another folder.
export { convertBlock } from "./block/convert-block.js";
export { META_ARGUMENTS } from "./block/old-block.js";
export { rewriteContextWithoutEffects } from "./block/rewrite-context.js";
export { ArgumentRules } from "./block/argument-rules.js";
export { bodyToAttributes } from "./block/body-to-attributes.js";
export { unusedNamePicker } from "./block/substitute.js";
export { itemsForParent } from "./children/move-children.js";
export { belongsInline, adviceForUnknownParent } from "./children/child-logic.js";
export { declareExtraItemsVariable, extraItemsVariableName } from "./children/module-inputs.js";
export { currentResourceType } from "./references/new-addresses.js";
export { isScaledExpression, checksumRemainder } from "./resources/scaled-number.js";
