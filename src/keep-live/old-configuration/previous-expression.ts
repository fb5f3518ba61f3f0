import type { Path } from "../../base/json.js";
import { typeToday } from "../../convert/for-one-block.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import { maskSecrets } from "../../editable/mask-secrets.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Reference, referencesInExpression } from "../../hcl/references.js";
import { type Block, type Expression, memberOf, squeezed } from "../../hcl/syntax.js";
import type { KeepLiveContext } from "../context.js";
import { couldBe } from "../values/could-be.js";
import { storedAt, storedPath } from "../values/stored-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock">;

/** What the user wrote for a path before the conversion, if it fits the state and can stand in today's block. */
export function previousExpression(context: Context, blockInstance: BlockInstance, path: Path): Expression | undefined {
  const { configuration, target, findOldBlock } = context;
  const previous = target.isFromOldProvider(blockInstance.instance)
    ? findOldBlock(blockInstance.instance.address)?.syntax
    : undefined;
  const [block, module] = [
    configuration.resourceAt(blockInstance.address),
    configuration.moduleAt(blockInstance.address.module),
  ];
  const expression = previous && expressionAt(previous, storedPath(target, blockInstance, path));
  if (!expression || !block || !module || !couldBe(expression, storedAt(target, blockInstance, path) ?? null))
    return undefined;
  const ownNames = repetitionOf(previous) === repetitionOf(block.syntax) ? ["each", "count"] : [];
  return canStandIn(context, module, expression.text, ownNames) ? expression : undefined;
}

/** Equal for blocks whose `each` or `count` means the same. */
export function repetitionOf(syntax: Block): string {
  const member = memberOf(syntax, "for_each") ?? memberOf(syntax, "count");
  return member ? `${member.name ?? ""}=${squeezed(member.value.text)}` : "";
}

/** Whether it spells out no secret, and all that it names is still declared. `bound` names what is in scope besides. */
export function canStandIn(
  { target, environments }: Pick<KeepLiveContext, "target" | "environments">,
  module: EditableModule,
  hcl: string,
  bound: readonly string[],
): boolean {
  const isKnown = (reference: Reference): boolean =>
    reference.isBound ||
    reference.steps.length === 1 ||
    [...bound, "path", "terraform"].includes(reference.steps[0].text) ||
    isDeclared(target, module, reference);
  return maskSecrets(hcl, environments.secrets) === hcl && referencesInExpression(hcl).every(isKnown);
}

function isDeclared(target: TargetProvider, module: EditableModule, { steps }: Reference): boolean {
  const [kind = "", name = "", third = ""] = steps.map(({ text }) => text);
  if (kind === "local") return module.blocks("locals").some((block) => block.argument(name) !== undefined);
  if (kind === "var") return module.named(`variable.${name}`).length > 0;
  if (kind === "module") return module.named(`module.${name}`).length > 0;
  if (kind === "data") return module.named(`data.${name}.${third}`).length > 0;
  return typeToday(target, module, kind, name) !== undefined;
}

function expressionAt(syntax: Block, [name, index, ...rest]: Path): Expression | undefined {
  if (index === undefined) return memberOf(syntax, String(name))?.value;
  const isDynamic = syntax.blocks.some(({ type, labels }) => type === "dynamic" && labels[0]?.name === name);
  const inner = syntax.blocks.filter(({ type }) => type === name)[Number(index)];
  return inner && !isDynamic ? expressionAt(inner, rest) : undefined;
}
