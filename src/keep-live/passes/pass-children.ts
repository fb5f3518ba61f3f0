// Where only a state shows that a child from outside a module belongs to a parent inside, its items go to that call alone.
import { groupBy } from "../../base/group-by.js";
import { argument, type NestedBlock } from "../../block-model/body.js";
import { computed } from "../../block-model/value.js";
import { declareVariable, freshNames, shapeBody, variableStem } from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { type Term, text } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { hclString } from "../../hcl/write-hcl.js";
import type { Inlined } from "../../playbook/inline.js";
import { formatModule } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";
import { type Family, storedItems } from "../values/inline-items.js";
import { flawIn, keysOf, type Need, showNeeds, unify } from "../values/unify.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "remarks">;

/** Whether a child lies outside the module that holds its parent. */
export function isFromOutside({ child, parent }: Inlined): boolean {
  const inner = parent?.address.module ?? [];
  return formatModule(child.address.module.slice(0, inner.length)) !== formatModule(inner);
}

/** Gives the items to the parent's module as an input. Whether they are there afterwards. */
export function passChildren(
  context: Context,
  parent: EditableBlock,
  attribute: string,
  families: readonly Family[],
): boolean {
  const { configuration, target, environments, remarks } = context;
  const byCall = groupBy(
    families,
    ({ blockInstance }) => configuration.root.named(`module.${blockInstance.address.module[0]?.name ?? ""}`)[0],
  );
  const isPassed = (call: EditableBlock | undefined): boolean =>
    call?.syntax.members.some(({ name }) => name?.startsWith(variableStem(attribute))) === true;
  const open = [...byCall].filter(([call, own]) => !isPassed(call) && own.some(({ children }) => children.length > 0));
  const [first] = open.flatMap(([, own]) => own).filter(({ children }) => children.length > 0);
  const [module, child] = [first && configuration.moduleAt(first.blockInstance.address.module), first?.children[0]];
  if (!module || !child) return true;

  const ownKey = keysOf(context, parent, attribute).find(({ hcl }) => hcl === "each.key" || hcl === "count.index")?.hcl;
  const inputs = open.map(([call, own]) => {
    const needs = needsOfCall(context, own, ownKey !== undefined);
    const isDirect =
      own.every(({ blockInstance }) => blockInstance.address.module.length === 1) && !module.folder.isRemote;
    const keys = call ? keysOf(context, call, "").filter(({ hcl }) => hcl === "each.key" || hcl === "count.index") : [];
    return { call, needs, term: isDirect && !flawIn(needs) ? unify(needs, keys) : undefined };
  });
  for (const { call, needs } of inputs.filter(({ term }) => !term)) {
    const problem = `Each ${child.logic.noun} below belongs to ${parent.label(0)}.${parent.label(1)} in this call of the module, and in no other. Give the module a variable for them, and add it to that block's \`${attribute}\`.`;
    remarks.addTodo({ place: call ?? parent, problem, hcl: showNeeds(environments, variableStem(attribute), needs) });
  }
  if (inputs.some(({ term }) => !term)) return false;

  const description = `Each ${child.logic.noun} that the caller adds to the resource named ${parent.label(1)}${ownKey ? ", by the key of its instance" : ""}`;
  const variable = declareVariable(module, parent, attribute, description);
  for (const { call, term } of inputs) if (call && term) call.edit(setValue(call, [variable], term) ?? []);
  readInput(target, parent, child, ownKey ? `try(var.${variable}[${ownKey}], [])` : `var.${variable}`);
  return true;
}

/** What each instance of a call must pass: a list, or a map of lists where the parent has several instances. */
function needsOfCall(context: Context, families: readonly Family[], isKeyed: boolean): Need[] {
  const byInstance = groupBy(
    families,
    ({ blockInstance }) => `${blockInstance.environment.name} ${formatModule(blockInstance.address.module)}`,
  );
  return [...byInstance.values()].map((own) => {
    const [{ blockInstance: inside }] = own;
    // The items stand in the root module, so their references must be written for that.
    const blockInstance: BlockInstance = {
      ...inside,
      address: { ...inside.address, module: [], key: inside.address.module[0]?.key },
    };
    const listOf = ({ children }: Family): Term => ({
      kind: "list",
      items: children.flatMap((one) => storedItems(context, blockInstance, one)),
    });
    const members = own
      .filter(({ children }) => children.length > 0)
      .map((family) => [text(hclString(String(family.blockInstance.address.key))), listOf(family)] as const);
    return { blockInstance, term: isKeyed ? { kind: "object", members } : listOf(own[0]) };
  });
}

function readInput(
  target: TargetProvider,
  parent: EditableBlock,
  { attribute, items: [item] }: Inlined,
  input: string,
): void {
  const fresh = freshNames(parent.text);
  const sortedBy = item?.precedence === undefined ? undefined : "precedence";
  const repetitions = [{ names: fresh("item"), collection: { ...computed(input), isList: true } }];
  const passed: NestedBlock = { name: attribute, body: [], plain: computed(fresh("item")), repetitions, sortedBy };
  const own = parent.argument(attribute) ?? "null";
  const given = own === "null" ? [] : [argument(attribute, { ...computed(own, /\bnull$/.test(own)), isList: true })];
  const schema = target.schemaOf(parent.label(0));
  const shaping = { schema, fresh, refuse: (): void => undefined };
  const [shaped] = shapeBody([...given, passed], { shapes: schema?.attributes, prefix: "" }, shaping);
  if (shaped) parent.edit(setValue(parent, [attribute], shaped.term) ?? []);
}
