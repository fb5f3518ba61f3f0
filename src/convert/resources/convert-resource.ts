// Converts one `resource` block for the target provider (v5): its type, its body and its `lifecycle`. The block itself
// gets a new type, which is called its successor. Parts of the block may become new blocks, which are called extra
// resources. Below, the first new block is the successor and the second is an extra resource.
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
  /** False if the block was converted before this run, by hand or by another tool. The block then keeps its type. */
  readonly isFullConversion: boolean;
  /**
   * What this block takes over from its children, which are the old resources that become items of it. An Access
   * application gets the items and the `depends_on` of its policies.
   */
  readonly fromChildren: ParentAdditions | undefined;
  readonly blockNames: UniqueBlockNames;
}

/** A block whose successor has been chosen, with everything that the steps of its conversion share. */
interface ResourceToConvert extends BlockToConvert, ConvertResourceOptions {
  /** The new type, or undefined if the block only becomes extra resources. */
  readonly successor: string | undefined;
  /** The target provider's schema of the successor. */
  readonly schema: TypeSchema | undefined;
  /** The playbook's rules for the arguments, such as `value: { to: content }`. */
  readonly rules: ArgumentRules;
  /** One case for each of the block's instances in all states. A case is all that the analysis knows of an instance. */
  readonly cases: readonly InstanceCase[];
}

/**
 * Edits the block in memory, and records what it became in `conversions`. If no successor can be chosen, the block
 * stays as it is and gets a todo.
 */
export function convertResource(
  context: Context,
  { block, old }: BlockToConvert,
  options: ConvertResourceOptions,
): void {
  const { target, environments, conversions, remarks } = context;
  const { isFullConversion, fromChildren } = options;
  // The state entries belong to the first block with this address. That is not `block` if `block` is in an override
  // file.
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
    conversions.deleteAndRecord(block, old, extraAddresses, isFullConversion);
    return;
  }

  const name = chooseName(context, resource, successor);
  block.edit([...relabel(old, [successor, name]), ...edits, ...lifecycleEdits]);
  for (const hcl of fromChildren?.dependencies ?? []) addDependency(block, hcl);
  // An override has the address of its base block, which is the block that it changes. The conversion of the base block
  // records the new address, and adds the `count` and the `moved` block.
  if (block.file.isOverride) return;

  // The successor of `smart_routing = var.routing` must exist only if `var.routing != null`.
  const isConditional = isFullConversion && condition !== undefined;
  if (isConditional) limitInstances(block, old, condition);
  // A block that had neither `for_each` nor `count` has a `count` now, so its address ends in `[0]`.
  const gainsIndex = isConditional && old.instanceLoop("item") === undefined;
  const newAddresses = [addressOf(block), ...extraAddresses];
  conversions.add({ old, block, sourceBlock: block, newAddresses, isFullConversion, gainsIndex });
  addMovedBlockIfNeeded(context, resource, name, gainsIndex);
}

/** Works out the edits to the block's arguments and nested blocks, and which of them go to extra resources. */
function convertBody({ target, remarks }: Context, resource: ResourceToConvert): ConvertBlockResult {
  const { block, old, successor, schema, rules, cases, isFullConversion, fromChildren } = resource;
  const typePlaybook = target.playbook.forType(old.type, successor);
  const rewriteContext = rewriteContextFor(remarks, block, old, { successor, stored: cases[0]?.instance.attributes });
  if (isFullConversion) addComputedKindNotes(target.playbook.forType(old.type), old, rewriteContext);

  const { isOverride } = block.file;
  // Only a block that was read from a file has a `span`.
  const isAddedByThisRun = block.span === undefined;
  const argumentsFromDataSource =
    isFullConversion && !isOverride ? lookUpMissingArguments(old.body, typePlaybook, rewriteContext) : [];
  const addedParts = [...(fromChildren?.items ?? []), ...argumentsFromDataSource];

  // `scaled` names a number that the old provider multiplied before sending it, such as a Gateway rule's `precedence`.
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

/**
 * Declares the extra resources, each with a copy of `lifecycle`, and returns the edits to the block's own `lifecycle`.
 */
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

/**
 * A block keeps its name unless the new type has a block of that name already. An override takes the new name of the
 * block that it overrides.
 */
function chooseName(
  { conversions }: Context,
  { block, old, blockNames }: ResourceToConvert,
  successor: string,
): string {
  if (block.file.isOverride) return conversions.forOldAddress(old.module, old.address)?.block?.label(1) ?? old.name;
  return successor === old.type ? old.name : blockNames.claim(successor, old.name);
}

/**
 * Adds a `moved` block for a block whose type has changed. Normally a later step of `fix` does that, because the states
 * show which moves are needed. A `moved` block is added here in two situations:
 *
 * - More than the type has changed in the address: the block has a new name, or has gained `[0]`.
 * - No state has the block's instances, and the strategy is `least`, the one that changes types with `moved` blocks.
 */
function addMovedBlockIfNeeded(
  { strategy }: Context,
  { block, old, successor, cases }: ResourceToConvert,
  newName: string,
  gainsIndex: boolean,
): void {
  if (successor === old.type) return;
  // A block without a `span` was added by this run, so there is nothing to move.
  const isMoveWithoutState = cases.length === 0 && strategy === "least" && block.span !== undefined;
  if (newName === old.name && !gainsIndex && !isMoveWithoutState) return;
  const to = addressOf(block) + (gainsIndex ? "[0]" : "");
  old.module.add(`moved {\n  from = ${old.address}\n  to   = ${to}\n}`, block, "moved");
}

/** Lists the postconditions and provisioners of a block that is deleted, because its extra resources don't get them. */
function addLostSettingsTodo({ remarks }: Context, { block, old }: BlockToConvert): void {
  const isLifecycleCopied = true;
  const lostSettings = settingsLostOnDelete(old, isLifecycleCopied);
  if (lostSettings.length === 0) return;
  const problem =
    "This block becomes several resources, and none of them has the settings below. Give each to the one that needs it.";
  remarks.addTodo({ place: block, problem, hcl: lostSettings.join("\n") });
}
