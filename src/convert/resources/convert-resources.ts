import type { Body } from "../../block-model/body.js";
import { addDependency, openUp, type ParsedBlock } from "../../editable/edit-block.js";
import { EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { type Edit, replace } from "../../editable/edits.js";
import { Remarks } from "../../editable/remarks.js";
import type { Environments } from "../../fix-inputs/environments.js";
import type { Member } from "../../hcl/syntax.js";
import type { InstanceCase } from "../../rules/case.js";
import { convertBlock } from "../block/convert-block.js";
import { META, OldBlock } from "../block/old-block.js";
import { leaveRefused, rewriteContextFor } from "../block/rewrite-context.js";
import { Rules } from "../block/rules.js";
import { adoptChildren, type Gains } from "../children/adopt-children.js";
import { addDefaultParents, childLogicOf, isInlined } from "../children/child-logic.js";
import type { BlockToConvert } from "../children/find-parents.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import { Lifecycle, settingsLostWith } from "../lifecycle/lifecycle.js";
import { addResource, heirOf, limitInstances } from "./add-resource.js";
import { chooseSuccessor, noteComputedKind } from "./choose-successor.js";
import { FreeNames } from "./free-names.js";
import { lookedUp } from "./looked-up.js";
import { replaceRetired } from "./retired-blocks.js";
import { withScaled } from "./scale.js";

type Context = Pick<
  ConvertContext,
  "configuration" | "target" | "environments" | "strategy" | "conversions" | "remarks"
>;

/** Converts every resource that the new release does not take as it is. A child and its parent may lie in two modules. */
export function convertResources(
  inputs: Omit<Context, "remarks">,
  isOld: (module: EditableModule) => boolean,
  skipped: ReadonlySet<EditableBlock>,
): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const byModule = configuration.modules.map((module) => ({
    module,
    blocks: readBlocks(context, module, isOld(module), skipped),
  }));
  const isWhole = ({ block, old }: BlockToConvert): boolean =>
    isOld(old.module) || target.isMissingType(block.label(0));
  const all = byModule.flatMap(({ blocks }) => blocks);
  const parents = all.filter((one) => isWhole(one) && !one.block.file.isOverride);
  const gains = adoptChildren(context, all, parents);

  for (const { module, blocks } of byModule) {
    const names = new FreeNames(module);
    const retired = replaceRetired(context, blocks, names);
    for (const found of blocks.filter(({ block }) => !block.isDeleted && !retired.has(block))) {
      const { block } = found;
      if (isForgotten(environments, block)) forget(context, found);
      else if (!isInlined(target, block))
        convertResource(context, found, { isWhole: isWhole(found), gains: gains.get(block), names });
    }
    module.reindex();
  }
  return remarks;
}

function readBlocks(
  context: Context,
  module: EditableModule,
  isOld: boolean,
  skipped: ReadonlySet<EditableBlock>,
): BlockToConvert[] {
  const { target, conversions } = context;
  if (isOld) addDefaultParents(context, module);
  const blocks = module.blocks("resource").filter((block) => target.isOwnType(block.label(0)) && !skipped.has(block));
  return blocks
    .filter((block) => isOld || needsConverting(context, block))
    .map((block) => {
      openUp(block);
      return { block, old: conversions.read(module, block) };
    });
}

function needsConverting({ target, environments }: Context, block: EditableBlock): boolean {
  const schema = target.schemaOf(block.label(0));
  if (!schema || isForgotten(environments, block)) return true;
  const { unmanageableWithout } = target.playbook.forType(block.label(0)).retired ?? {};
  if (unmanageableWithout !== undefined && block.argument(unmanageableWithout) === undefined) return true;
  const { members, blocks } = block.syntax;
  const isRefused = ({ name = "" }: Member): boolean =>
    !META.includes(name) && (!Object.hasOwn(schema.attributes, name) || schema.readOnly.includes(name));
  return (
    members.some(isRefused) || blocks.some(({ type }) => !META.includes(type)) || block.text.includes("ignore_changes")
  );
}

/** A block whose every object the user has decided to stop managing would otherwise create them again. */
function isForgotten(environments: Environments, block: EditableBlock): boolean {
  const livesOn = ({ removed }: InstanceCase): boolean => removed?.inline !== undefined || removed?.action === "forget";
  return environments.isForgottenEverywhere(block) && !environments.casesOf(block).some(livesOn);
}

function forget(context: Context, { block, old }: BlockToConvert): void {
  const { target, conversions, remarks } = context;
  const noun = childLogicOf(target, block)?.noun;
  if (noun)
    remarks.addNote({
      block,
      note: `No block here is shown to be this ${noun}'s parent, so Terraform no longer manages it.`,
    });
  conversions.deleteBlock(block, old, []);
  block.takesComment = true;
  const leadsHere = (move: EditableBlock): boolean => move.argument("to")?.replace(/\[.*/, "") === old.address;
  for (const move of old.module.blocks("moved").filter(leadsHere)) move.isDeleted = true;
}

interface Task {
  readonly isWhole: boolean;
  readonly gains: Gains | undefined;
  readonly names: FreeNames;
}

function convertResource(context: Context, { block, old }: BlockToConvert, { isWhole, gains, names }: Task): void {
  const { target, environments, strategy, conversions, remarks } = context;
  const { module, type } = old;
  const cases = environments.casesOf(module.resource(old) ?? block);
  const choice = isWhole ? chooseSuccessor(target, block, old, cases) : { successor: type };
  if ("problem" in choice) {
    remarks.addTodo({ place: block, problem: choice.problem });
    return;
  }
  const { successor } = choice;
  const typePlaybook = target.playbook.forType(type, successor);
  const rules = new Rules(typePlaybook, target.playbook.pack);
  const { scaled } = typePlaybook;
  const schema = successor === undefined ? undefined : target.schemaOf(successor);
  const items = gains?.items ?? [];
  const rewriteContext = rewriteContextFor(remarks, block, old, { successor, stored: cases[0]?.instance.attributes });
  if (isWhole) noteComputedKind(target.playbook.forType(type), old, rewriteContext);
  const recipe = {
    rules,
    schema,
    successor,
    isWhole,
    isMinimal: block.file.isOverride || block.span === undefined,
    added: [...items, ...(isWhole && !block.file.isOverride ? lookedUp(old.body, typePlaybook, rewriteContext) : [])],
    adjust:
      scaled && isWhole ? (body: Body): Body => withScaled(body, scaled, cases, rewriteContext.addNote) : undefined,
  };
  const { edits, others, condition, refused } = convertBlock(old, recipe, rewriteContext);
  leaveRefused(context, block, successor ?? type, refused);

  const lifecycle = new Lifecycle({ old, rules, isWhole, joined: [...new Set(items.map(({ name }) => name))] });
  const heirs = others.map((newResource) => addResource(context, { block, old, lifecycle, names }, newResource));
  const ofLifecycle = schema
    ? lifecycle.editsFor(
        { schema },
        others.map((one) => heirOf(target, one)),
      )
    : [];
  for (const problem of lifecycle.problems) remarks.addTodo({ place: block, near: "ignore_changes", problem });
  if (successor === undefined) {
    leaveLostSettings(remarks, block, old);
    conversions.deleteBlock(block, old, heirs, isWhole);
    return;
  }

  const base = block.file.isOverride ? conversions.of(module, old.address)?.block : undefined;
  const name =
    successor === type || block.file.isOverride ? (base?.label(1) ?? old.name) : names.claim(successor, old.name);
  block.edit([...relabel(old, [successor, name]), ...edits, ...ofLifecycle]);
  for (const hcl of gains?.dependencies ?? []) addDependency(block, hcl);
  if (block.file.isOverride) return;
  const limit = isWhole ? condition : undefined;
  if (limit !== undefined) limitInstances(block, old, limit);
  const gainsIndex = limit !== undefined && old.loop("item") === undefined;
  conversions.add({ old, block, former: block, heirs: [addressOf(block), ...heirs], isWhole, gainsIndex });
  // With a state at hand, a later step knows better which blocks are needed.
  const hasNoState = cases.length === 0 && strategy === "least" && block.span !== undefined;
  if (successor !== type && (name !== old.name || gainsIndex || hasNoState))
    module.add(
      `moved {\n  from = ${old.address}\n  to   = ${addressOf(block)}${gainsIndex ? "[0]" : ""}\n}`,
      block,
      "moved",
    );
}

function leaveLostSettings(remarks: Remarks, block: EditableBlock, old: OldBlock): void {
  const lost = settingsLostWith(old, true);
  const problem =
    "This block becomes several resources, and none of them has the settings below. Give each to the one that needs it.";
  if (lost.length > 0) remarks.addTodo({ place: block, problem, hcl: lost.join("\n") });
}

/** The edits that give a block other labels. */
export function relabel({ text, syntax }: ParsedBlock, labels: readonly string[]): Edit[] {
  return syntax.labels.flatMap((label, at) => {
    const wanted = labels[at] ?? label.name;
    return wanted === label.name
      ? []
      : [replace(label, text.slice(label.start, label.end).replace(label.name, wanted))];
  });
}
