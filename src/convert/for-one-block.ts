// The parts of the converter that work on a single block. `keep-live` uses them on blocks from the old configuration.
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
