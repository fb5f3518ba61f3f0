// Converts one `resource` block: its type, its body and its `lifecycle`. Parts of it may become extra resources.
//
//   resource "cloudflare_argo" "main" {
//     smart_routing  = "on"
//     tiered_caching = "on"
//   }
//   ->
//   resource "cloudflare_argo_smart_routing" "main" { value = "on" }
//   resource "cloudflare_argo_tiered_caching" "main_tiered" { value = "on" }
//   moved {
//     from = cloudflare_argo.main
//     to   = cloudflare_argo_smart_routing.main
//   }
import type { Body } from "../../block-model/body.js";
import { addDependency } from "../../editable/edit-block.js";
import type { TextEdit } from "../../editable/edits.js";
import type { TypeSchema } from "../../provider/schema.js";
import type { InstanceCase } from "../../rules/case.js";
import { ArgumentRules } from "../block/argument-rules.js";
import { convertBlock, type ConvertBlockResult, type ExtraResource } from "../block/convert-block.js";
import { addUnsupportedTodos, rewriteContextFor } from "../block/rewrite-context.js";
import type { BlockToConvert } from "../children/find-parents.js";
import type { ParentAdditions } from "../children/move-children.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import { LifecycleConverter, settingsLostOnDelete } from "../lifecycle/lifecycle.js";
import { addExtraResource, toResultingResource } from "./add-extra-resource.js";
import { addComputedKindNotes, chooseSuccessor } from "./choose-successor.js";
import { limitInstances } from "./limit-instances.js";
import { lookUpMissingArguments } from "./look-up-arguments.js";
import { relabel } from "./relabel.js";
import { withScaledNumber } from "./scaled-number.js";
import type { UniqueBlockNames } from "./unique-block-names.js";

type Context = Pick<ConvertContext, "target" | "environments" | "strategy" | "conversions" | "remarks">;

interface ConvertResourceOptions {
  /** False if someone has converted the block already. Then it keeps its type. */
  readonly isFullConversion: boolean;
  /** The items and dependencies of the children that move into this block, such as an application's policies. */
  readonly fromChildren: ParentAdditions | undefined;
  readonly blockNames: UniqueBlockNames;
}

/** A block whose successor has been chosen, with everything that the steps of its conversion share. */
interface ResourceToConvert extends BlockToConvert, ConvertResourceOptions {
  /** The new type, or undefined if the block only becomes extra resources. */
  readonly successor: string | undefined;
  readonly schema: TypeSchema | undefined;
  readonly rules: ArgumentRules;
  /** The block's instances in all states. */
  readonly cases: readonly InstanceCase[];
}

export function convertResource(
  context: Context,
  { block, old }: BlockToConvert,
  options: ConvertResourceOptions,
): void {
  const { target, environments, conversions, remarks } = context;
  const { isFullConversion, fromChildren } = options;
  const cases = environments.casesOf(old.module.resource(old) ?? block);
  const choice = isFullConversion ? chooseSuccessor(target, block, old, cases) : { successor: old.type };
  if ("problem" in choice) {
    remarks.addTodo({ place: block, problem: choice.problem });
    return;
  }
  const { successor } = choice;
  const rules = new ArgumentRules(target.playbook.forType(old.type, successor), target.playbook.pack);
  const schema = successor === undefined ? undefined : target.schemaOf(successor);
  const resource: ResourceToConvert = { ...options, block, old, successor, schema, rules, cases };

  const { edits, extraResources, condition, unsupportedPatterns } = convertBody(context, resource);
  addUnsupportedTodos(context, block, successor ?? old.type, unsupportedPatterns);
  const { extraAddresses, lifecycleEdits } = addExtraResourcesAndLifecycles(context, resource, extraResources);
  if (successor === undefined) {
    addLostSettingsTodo(context, resource);
    conversions.deleteBlock(block, old, extraAddresses, isFullConversion);
    return;
  }

  const name = chooseName(context, resource, successor);
  block.edit([...relabel(old, [successor, name]), ...edits, ...lifecycleEdits]);
  for (const hcl of fromChildren?.dependencies ?? []) addDependency(block, hcl);
  // An override shares the address of its base block, whose conversion does the rest.
  if (block.file.isOverride) return;

  const isConditional = isFullConversion && condition !== undefined;
  if (isConditional) limitInstances(block, old, condition);
  const gainsIndex = isConditional && old.instanceLoop("item") === undefined;
  const newAddresses = [addressOf(block), ...extraAddresses];
  conversions.add({ old, block, originalBlock: block, newAddresses, isFullConversion, gainsIndex });
  addMovedBlockIfNeeded(context, resource, name, gainsIndex);
}

function convertBody({ target, remarks }: Context, resource: ResourceToConvert): ConvertBlockResult {
  const { block, old, successor, schema, rules, cases, isFullConversion, fromChildren } = resource;
  const typePlaybook = target.playbook.forType(old.type, successor);
  const rewriteContext = rewriteContextFor(remarks, block, old, { successor, stored: cases[0]?.instance.attributes });
  if (isFullConversion) addComputedKindNotes(target.playbook.forType(old.type), old, rewriteContext);

  const { isOverride } = block.file;
  const isAddedByThisRun = block.span === undefined;
  const lookedUp =
    isFullConversion && !isOverride ? lookUpMissingArguments(old.body, typePlaybook, rewriteContext) : [];
  const addedParts = [...(fromChildren?.items ?? []), ...lookedUp];

  const { scaled } = typePlaybook;
  const adjustBody = (body: Body): Body =>
    scaled && isFullConversion ? withScaledNumber(body, scaled, cases, rewriteContext.addNote) : body;
  return convertBlock(
    old,
    {
      rules,
      schema,
      successor,
      isFullConversion,
      skipsDefaults: isOverride || isAddedByThisRun,
      addedParts,
      adjustBody,
    },
    rewriteContext,
  );
}

/** Declares the extra resources, each with a copy of `lifecycle`, and works out the edits to the block's own. */
function addExtraResourcesAndLifecycles(
  context: Context,
  { block, old, schema, rules, isFullConversion, fromChildren, blockNames }: ResourceToConvert,
  extraResources: readonly ExtraResource[],
): { extraAddresses: string[]; lifecycleEdits: TextEdit[] } {
  const attributesWithChildren = [...new Set(fromChildren?.items.map(({ name }) => name))];
  const lifecycle = new LifecycleConverter({ old, rules, isFullConversion, attributesWithChildren });
  const extraAddresses = extraResources.map((extra) =>
    addExtraResource(context, { block, old, lifecycle, blockNames }, extra),
  );

  const resultingResources = extraResources.map((extra) => toResultingResource(context.target, extra));
  const lifecycleEdits = schema ? lifecycle.editsForSuccessor({ schema }, resultingResources) : [];
  for (const problem of lifecycle.problems) context.remarks.addTodo({ place: block, near: "ignore_changes", problem });
  return { extraAddresses, lifecycleEdits };
}

/** A block keeps its name unless the new type has a block of that name already. An override follows its base block. */
function chooseName(
  { conversions }: Context,
  { block, old, blockNames }: ResourceToConvert,
  successor: string,
): string {
  if (block.file.isOverride) return conversions.forOldAddress(old.module, old.address)?.block?.label(1) ?? old.name;
  return successor === old.type ? old.name : blockNames.claim(successor, old.name);
}

/**
 * If a state has the block's instances, a later step adds the `moved` blocks, because it knows which are needed. One is
 * added here only if no state has them, or if more than the type has changed in the address.
 */
function addMovedBlockIfNeeded(
  { strategy }: Context,
  { block, old, successor, cases }: ResourceToConvert,
  newName: string,
  gainsIndex: boolean,
): void {
  if (successor === old.type) return;
  const isMoveWithoutState = cases.length === 0 && strategy === "least" && block.span !== undefined;
  if (newName === old.name && !gainsIndex && !isMoveWithoutState) return;
  const to = addressOf(block) + (gainsIndex ? "[0]" : "");
  old.module.add(`moved {\n  from = ${old.address}\n  to   = ${to}\n}`, block, "moved");
}

function addLostSettingsTodo({ remarks }: Context, { block, old }: BlockToConvert): void {
  const lostSettings = settingsLostOnDelete(old, true);
  if (lostSettings.length === 0) return;
  const problem =
    "This block becomes several resources, and none of them has the settings below. Give each to the one that needs it.";
  remarks.addTodo({ place: block, problem, hcl: lostSettings.join("\n") });
}
