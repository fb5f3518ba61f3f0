// If another converter has lost an expression, such as `proxied = var.proxied`, `tfmend fix` takes it from the block's
// v4 text. That text may come from git's history, and be outdated. So the expression is used only if the state does not
// contradict it, and if the module still declares `var.proxied`.
import type { Path } from "../../base/json.js";
import { currentResourceType } from "../../convert/for-one-block.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { maskSecrets } from "../../editable/mask-secrets.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Reference, referencesInExpression } from "../../hcl/references.js";
import { type Block, type Expression, memberOf, withoutLayout } from "../../hcl/syntax.js";
import type { KeepLiveContext } from "../context.js";
import { couldBe } from "../values/could-be.js";
import { stateValueAt, storedPath } from "../values/stored-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock">;

/** Returns what the user wrote at a path before the conversion, if it fits the state and is valid in today's block. */
export function previousExpression(context: Context, blockInstance: BlockInstance, path: Path): Expression | undefined {
  const { configuration, target } = context;
  const oldBlock = oldBlockOf(context, blockInstance)?.syntax;
  const block = configuration.resourceAt(blockInstance.address);
  const module = configuration.moduleAt(blockInstance.address.module);
  if (!oldBlock || !block || !module) return undefined;

  const expression = expressionAt(oldBlock, storedPath(target, blockInstance, path));
  if (!expression || !couldBe(expression, stateValueAt(target, blockInstance, path) ?? null)) return undefined;
  const namesInScope = isRepeatedAlike(oldBlock, block.syntax) ? ["each", "count"] : [];
  return isUsableInModule(context, module, expression.text, namesInScope) ? expression : undefined;
}

/** Returns an instance's block from before the conversion. Only an entry that the old provider wrote has one. */
export function oldBlockOf(
  { target, findOldBlock }: Pick<Context, "target" | "findOldBlock">,
  { instance }: BlockInstance,
): ParsedBlock | undefined {
  return target.isFromOldProvider(instance) ? findOldBlock(instance.address) : undefined;
}

/** Whether two blocks have the same `for_each` or `count`, so that `each.key` means the same in both. */
export function isRepeatedAlike(a: Block, b: Block): boolean {
  const repetitionOf = (block: Block): string => {
    const member = memberOf(block, "for_each") ?? memberOf(block, "count");
    return member ? `${member.name ?? ""}=${withoutLayout(member.value.text)}` : "";
  };
  return repetitionOf(a) === repetitionOf(b);
}

/** Whether an expression shows no secret, and refers only to what the module still declares or to `namesInScope`. */
export function isUsableInModule(
  { target, environments }: Pick<Context, "target" | "environments">,
  module: EditableModule,
  hcl: string,
  namesInScope: readonly string[],
): boolean {
  // A reference needs no declaration if it is the variable of a `for` around it (`isBound`), or a single word.
  const resolves = (reference: Reference): boolean =>
    reference.isBound ||
    reference.steps.length === 1 ||
    [...namesInScope, "path", "terraform"].includes(reference.steps[0].text) ||
    isDeclared(target, module, reference);
  const showsSecret = maskSecrets(hcl, environments.secrets) !== hcl;
  return !showsSecret && referencesInExpression(hcl).every(resolves);
}

function isDeclared(target: TargetProvider, module: EditableModule, { steps }: Reference): boolean {
  const [first = "", second = "", third = ""] = steps.map((step) => step.text);
  if (first === "local") return module.blocks("locals").some((block) => block.argument(second) !== undefined);
  if (first === "var") return module.blocksWithHeader(`variable.${second}`).length > 0;
  if (first === "module") return module.blocksWithHeader(`module.${second}`).length > 0;
  if (first === "data") return module.blocksWithHeader(`data.${second}.${third}`).length > 0;
  // A resource counts under its new type too, because references are updated after this pass.
  return currentResourceType(target, module, first, second) !== undefined;
}

/**
 * Follows a state's path, such as `rule_settings[0].block_page_reason`, through nested blocks. A `dynamic` block ends
 * the search.
 */
function expressionAt(block: Block, [name, index, ...rest]: Path): Expression | undefined {
  if (index === undefined) return memberOf(block, String(name))?.value;
  const isDynamic = block.blocks.some(({ type, labels }) => type === "dynamic" && labels[0]?.name === name);
  const nested = block.blocks.filter(({ type }) => type === name)[Number(index)];
  return nested && !isDynamic ? expressionAt(nested, rest) : undefined;
}
