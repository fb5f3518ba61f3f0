// The parts of the converter that work on a single block. `keep-live` uses them on blocks from the old configuration.
export { convertBlock } from "./block/convert-block.js";
export { META } from "./block/old-block.js";
export { rewriteContextWithoutEffects } from "./block/rewrite-context.js";
export { Rules } from "./block/rules.js";
export { shapeBody } from "./block/shape-body.js";
export { freshNames } from "./block/substitute.js";
export { itemsForParent } from "./children/adopt-children.js";
export { isInlined, parentChoices } from "./children/child-logic.js";
export { declareVariable, variableStem } from "./children/module-inputs.js";
export { typeToday } from "./references/new-addresses.js";
export { isScaled, remainderOf } from "./resources/scale.js";
