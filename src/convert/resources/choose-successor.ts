// Chooses a block's successor, which is its type in the target provider (v5). Some old types have several successors,
// and the playbook has a `when` condition for each. For a `cloudflare_device_settings_policy`:
//
//   default = true    ->   cloudflare_zero_trust_device_default_profile
//   match   = "..."   ->   cloudflare_zero_trust_device_custom_profile
import { formatList } from "../../base/text/words.js";
import { type RewriteContext, valueIn } from "../../block-model/body.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import { successorsOf } from "../../playbook/playbook.js";
import type { InstanceCase } from "../../rules/case.js";
import { type OldBlock, valuesForConditions } from "../block/old-block.js";
import { adviceForUnknownParent, childLogicOf } from "../children/child-logic.js";

/**
 * The new type, or the text of a todo for the user. `successor` is undefined if the block is only split into new
 * blocks, as a `cloudflare_zone_settings_override` is split into one resource for each setting.
 */
type SuccessorChoice = { readonly successor: string | undefined } | { readonly problem: string };

/**
 * Returns the type that the block's instances in the states are going to. If the states don't tell, the block's
 * arguments decide. `cases` has one case for each of those instances, which is all that the analysis knows of the
 * instance.
 */
export function chooseSuccessor(
  target: TargetProvider,
  block: EditableBlock,
  old: OldBlock,
  cases: readonly InstanceCase[],
): SuccessorChoice {
  const typePlaybook = target.playbook.forType(old.type);
  // If no condition holds, the last successor that the playbook lists is used.
  const byArguments =
    successorsOf(typePlaybook, valuesForConditions(old.body)).at(0) ?? typePlaybook.successors?.at(-1);
  const typesInStates = destinationTypesOf(cases);
  if (typesInStates.length > 1) {
    const problem = `Its instances become ${formatList(typesInStates)}. Give each kind a block of its own, with \`moved\` blocks.`;
    return { problem };
  }

  const successor = typesInStates[0] ?? byArguments?.type ?? old.type;
  if (!target.isMissingType(successor)) return { successor };
  // The type has no successor. But if the playbook names a `rewrite` function, that function splits the block up.
  if (typePlaybook.rewrite !== undefined) return { successor: undefined };

  // A child, such as a Worker's secret, becomes an item of its parent resource. If its parent had been found, the
  // child's block would have been deleted by now.
  const childNoun = childLogicOf(target, block)?.noun;
  if (childNoun)
    return {
      problem: `tfmend cannot show which block is this ${childNoun}'s parent. ${adviceForUnknownParent(old.address)}`,
    };
  const advice = typePlaybook.removed?.content ?? "Nothing succeeds it.";
  return { problem: `Provider ${target.version} has no ${old.type}. ${advice}` };
}

/** Returns the distinct types that the instances are going to. A type that the target provider lacks is left out. */
function destinationTypesOf(cases: readonly InstanceCase[]): string[] {
  const types = new Set<string>();
  for (const { destinations } of cases) {
    // An instance that becomes several resources has several destinations. The first is its successor.
    const [destination] = destinations;
    if (destination?.schema) types.add(destination.address.type);
  }
  return [...types];
}

/**
 * Adds a note for each argument that chooses between successors but is computed, such as `default = var.is_default`.
 * A block has only one type, so that input can no longer change the kind of resource.
 */
export function addComputedKindNotes(
  typePlaybook: TypePlaybook,
  old: OldBlock,
  { successor, addNote }: RewriteContext,
): void {
  const dependsOnInput = ({ attribute, equals }: { attribute: string; equals?: unknown }): boolean => {
    const value = valueIn(old.body, attribute);
    if (value === undefined || value.literal !== undefined) return false;
    // An argument whose rule has `in` becomes a resource of its own. That resource gets a `count`, so the input still
    // decides whether it exists.
    if (typePlaybook.arguments?.[attribute]?.in !== undefined) return false;
    // A condition without `equals` is taken to ask whether the argument is set. An input can change the answer only if
    // the value may be null.
    return equals !== undefined || value.mayBeNull;
  };
  const names = new Set<string>();
  for (const { when } of typePlaybook.successors ?? []) if (when && dependsOnInput(when)) names.add(when.attribute);
  for (const name of names)
    addNote(
      `\`${name}\` no longer decides the kind of resource. The block is a ${successor ?? old.type} for every input.`,
    );
}
