// Some types of the old release have several successors, such as a default and a custom device profile.
import { listed } from "../../base/text/words.js";
import { type RewriteContext, valueIn } from "../../block-model/body.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import { successorsOf } from "../../playbook/playbook.js";
import type { InstanceCase } from "../../rules/case.js";
import { knownValues, type OldBlock } from "../block/old-block.js";
import { childLogicOf, parentChoices } from "../children/child-logic.js";

/** By what the states' objects become, or else by the block's own constants. */
export function chooseSuccessor(
  target: TargetProvider,
  block: EditableBlock,
  old: OldBlock,
  cases: readonly InstanceCase[],
): { successor: string | undefined } | { problem: string } {
  const typePlaybook = target.playbook.forType(old.type);
  const chosen = new Set(cases.flatMap(({ destinations: [first] }) => (first?.schema ? [first.address.type] : [])));
  const fitting = successorsOf(typePlaybook, knownValues(old.body)).at(0) ?? typePlaybook.successors?.at(-1);
  const [successor = fitting?.type ?? old.type, second] = chosen;
  if (second)
    return {
      problem: `Its instances become ${listed([...chosen])}. Give each kind a block of its own, with \`moved\` blocks.`,
    };
  if (!target.isMissingType(successor)) return { successor };
  if (typePlaybook.rewrite !== undefined) return { successor: undefined };
  const noun = childLogicOf(target, block)?.noun;
  if (noun)
    return { problem: `tfmend cannot show which block is this ${noun}'s parent. ${parentChoices(old.address)}` };
  return {
    problem: `Provider ${target.version} has no ${old.type}. ${typePlaybook.removed?.content ?? "Nothing succeeds it."}`,
  };
}

/** A block has one type, so an input can no longer choose between the successors. */
export function noteComputedKind(
  typePlaybook: TypePlaybook,
  old: OldBlock,
  { successor, addNote: note }: RewriteContext,
): void {
  const isOpen = ({ attribute, equals }: { attribute: string; equals?: unknown }): boolean => {
    const value = valueIn(old.body, attribute);
    const hasOwnResource = typePlaybook.arguments?.[attribute]?.in !== undefined;
    return (
      value !== undefined && value.literal === undefined && !hasOwnResource && (equals !== undefined || value.mayBeNull)
    );
  };
  const open = (typePlaybook.successors ?? []).flatMap(({ when }) => (when && isOpen(when) ? [when.attribute] : []));
  for (const name of new Set(open))
    note(
      `\`${name}\` no longer decides the kind of resource. The block is a ${successor ?? old.type} for every input.`,
    );
}
