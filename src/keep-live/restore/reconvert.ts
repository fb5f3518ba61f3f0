import { once } from "../../base/remember.js";
import { convertBlock, META, rewriteContextWithoutEffects, Rules } from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { LOST_LIST } from "../../editable/read-files.js";
import { render } from "../../editable/render.js";
import type { Term } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import { referencesInExpression } from "../../hcl/references.js";
import { type Expression, memberOf, squeezed } from "../../hcl/syntax.js";
import type { TypeSchema } from "../../provider/schema.js";
import { attributeShape, childShape, type Shape } from "../../provider/shape.js";
import type { KeepLiveContext } from "../context.js";
import { canStandIn, repetitionOf } from "../old-configuration/previous-expression.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "conversions" | "findOldBlock">;

/** What a reference may start with, besides a resource's type. */
const GLOBAL_NAMES = ["var", "local", "data", "module", "each", "count", "self", "path", "terraform"];

/** Where another converter broke an argument and the old text is at hand, converts that again. The block's other arguments stay. */
export function reconvert(context: Context): void {
  const { target, environments, conversions } = context;
  for (const [block, [blockInstance]] of environments.instancesByBlock()) {
    const schema = target.schemaOf(block.label(0));
    if (!blockInstance || !schema || conversions.behind(block)?.isWhole) continue;
    const again = once(() => convertedAgain(context, block, blockInstance));
    for (const { name = "", value } of block.syntax.members.filter((member) => !META.includes(member.name ?? ""))) {
      if (
        !isBroken(value, attributeShape(schema.attributes, name)) &&
        !isPassedOver(context, blockInstance, name, value)
      )
        continue;
      const term = again()?.get(name);
      if (term) block.edit(setValue(block, [name], term) ?? []);
    }
  }
}

/** The attributes that a block's old text converts to, as far as they can stand in it today. */
export function convertedAgain(
  context: Context,
  block: EditableBlock,
  { instance, address }: BlockInstance,
): Map<string, Term> | undefined {
  const { configuration, target, conversions, findOldBlock } = context;
  const [previous, module] = [
    target.isFromOldProvider(instance) ? findOldBlock(instance.address) : undefined,
    configuration.moduleAt(address.module),
  ];
  if (!previous || !module || repetitionOf(previous.syntax) !== repetitionOf(block.syntax)) return undefined;
  const old = conversions.read(module, previous);
  const [successor, stored] = [block.label(0), instance?.attributes];
  const rules = new Rules(target.playbook.forType(old.type, successor), target.playbook.pack);
  const { shaped } = convertBlock(
    old,
    { rules, schema: target.schemaOf(successor), successor, isWhole: true },
    rewriteContextWithoutEffects(old, { successor, stored }),
  );
  const bare = shaped.map(({ name, term }) => [name, term.kind === "noted" ? term.term : term] as const);
  return new Map(bare.filter(([, term]) => canStandIn(context, module, render(term, ""), ["each", "count"])));
}

function isBroken(value: Expression, shape: Shape | undefined): boolean {
  return value.text === LOST_LIST || namesNothing(value.text) || (shape !== undefined && !couldHave(value, shape));
}

/** The iterator of a `dynamic` block that is gone. */
function namesNothing(hcl: string): boolean {
  if (!/\.(?:key|value)\b/.test(hcl.replace(/\beach\.\w+/g, ""))) return false;
  return referencesInExpression(hcl).some(
    ({ steps: [first, second], isBound }) =>
      !isBound && !GLOBAL_NAMES.includes(first.text) && /^(?:key|value)$/.test(second?.text ?? ""),
  );
}

/** Whether nothing that is written out speaks against a shape. */
function couldHave(value: Expression, shape: Shape): boolean {
  if (shape === "dynamic") return true;
  if (typeof shape === "string") return !/^[[{]/.test(value.text) || (!value.elements && !value.members);
  if (value.elements) return "list" in shape && value.elements.every((element) => couldHave(element, shape.list));
  if (!value.members) return !value.text.startsWith('"');
  return value.members.every(({ name, value: inner }) => {
    const expected = "list" in shape ? undefined : childShape(shape, name ?? "");
    return expected !== undefined && couldHave(inner, expected);
  });
}

/** It stands as the old block had it, although its type has changed. */
function isPassedOver(
  { target, findOldBlock }: Context,
  { instance, address }: BlockInstance,
  name: string,
  value: Expression,
): boolean {
  const previous = target.isFromOldProvider(instance) ? findOldBlock(instance.address) : undefined;
  if (!previous || !instance || squeezed(memberOf(previous.syntax, name)?.value.text ?? "") !== squeezed(value.text))
    return false;
  const [before, now] = [target.playbook.pack.releases?.previousSchema(instance.type), target.schemaOf(address.type)];
  const holdsObjects = (schema: TypeSchema | undefined): boolean =>
    JSON.stringify(schema?.attributes[name] ?? "").includes('"object"');
  // A block from history may be a converted one.
  return !holdsObjects(before) && holdsObjects(now) && !value.text.includes("{");
}
