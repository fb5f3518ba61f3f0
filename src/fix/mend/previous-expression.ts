import type { Path } from "../../base/json.js";
import { typeToday } from "../../convert/references/rename-blocks.js";
import type { EditableModule } from "../../editable/sources.js";
import { type Reference, referencesInExpression } from "../../hcl/references.js";
import { type Block, type Expression, memberOf, squeezed } from "../../hcl/syntax.js";
import { couldBe } from "../../keep-live/values/could-be.js";
import { storedAt, storedPath } from "../../keep-live/values/stored-values.js";
import type { Job, Sample } from "../job.js";
import { maskSecrets } from "../write/unified-diff.js";

/** What the user wrote for a path before the conversion, if it fits the state and can stand in today's block. */
export function previousExpression(job: Job, sample: Sample, path: Path): Expression | undefined {
  const previous = job.isOld(sample.instance) ? job.previous(sample.instance.address)?.block : undefined;
  const [piece, module] = [job.sources.resourceAt(sample.address), job.sources.moduleAt(sample.address.module)];
  const expression = previous && expressionAt(previous, storedPath(job, sample, path));
  if (!expression || !piece || !module || !couldBe(expression, storedAt(job, sample, path) ?? null)) return undefined;
  const ownNames = repetitionOf(previous) === repetitionOf(piece.block) ? ["each", "count"] : [];
  return canStandIn(job, module, expression.text, ownNames) ? expression : undefined;
}

/** Equal for blocks whose `each` or `count` means the same. */
export function repetitionOf(block: Block): string {
  const member = memberOf(block, "for_each") ?? memberOf(block, "count");
  return member ? `${member.name ?? ""}=${squeezed(member.value.text)}` : "";
}

/** Whether it spells out no secret, and all that it names is still declared. `bound` names what is in scope besides. */
export function canStandIn(job: Job, module: EditableModule, hcl: string, bound: readonly string[]): boolean {
  const isKnown = (reference: Reference): boolean =>
    reference.isBound ||
    reference.steps.length === 1 ||
    [...bound, "path", "terraform"].includes(reference.steps[0].text) ||
    isDeclared(job, module, reference);
  return maskSecrets(hcl, job.secrets) === hcl && referencesInExpression(hcl).every(isKnown);
}

function isDeclared(job: Job, module: EditableModule, { steps }: Reference): boolean {
  const [kind = "", name = "", third = ""] = steps.map(({ text }) => text);
  if (kind === "local") return module.pieces("locals").some((piece) => piece.argument(name) !== undefined);
  if (kind === "var") return module.named(`variable.${name}`).length > 0;
  if (kind === "module") return module.named(`module.${name}`).length > 0;
  if (kind === "data") return module.named(`data.${name}.${third}`).length > 0;
  return typeToday(job, module, kind, name) !== undefined;
}

function expressionAt(block: Block, [name, index, ...rest]: Path): Expression | undefined {
  if (index === undefined) return memberOf(block, String(name))?.value;
  const isDynamic = block.blocks.some(({ type, labels }) => type === "dynamic" && labels[0]?.name === name);
  const inner = block.blocks.filter(({ type }) => type === name)[Number(index)];
  return inner && !isDynamic ? expressionAt(inner, rest) : undefined;
}
