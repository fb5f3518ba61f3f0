import { find, setValue, unsetValue } from "../../editable/edit-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { indentAt, insert, startOfLine } from "../../editable/edits.js";
import { addIgnored, removeIgnored } from "../../editable/ignore-changes.js";
import { termOf } from "../../editable/term.js";
import { literalOf } from "../../hcl/syntax.js";
import type { Hold, Omission } from "../../settings/settings.js";
import { parseAddress } from "../../state/address.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "environments">;

const HELD = "Held by tfmend";

/** Writes each hold of tfmend.yaml into its block, and takes out those that the user has let go. */
export function writeHolds({ configuration, environments }: Context, released: readonly Hold[]): void {
  const held = environments.ofThisRootModule.flatMap(({ answers }) => answers.hold);
  for (const { address, ignore } of released) {
    const block = blockAt(configuration, address);
    for (const entry of ignore) if (block) removeIgnored(block, entry, HELD);
  }
  for (const { address, ignore, reason } of held) {
    const block = blockAt(configuration, address);
    for (const entry of ignore) if (block) addIgnored(block, entry, `${HELD}: ${reason}`);
  }
}

/** Leaves out each argument that tfmend.yaml lists under `omit`. What the block had stays in a comment. */
export function omitArguments({ configuration, environments }: Context): void {
  const omitted = environments.ofThisRootModule.flatMap(({ answers }) => answers.omit);
  for (const omission of omitted) {
    const block = blockAt(configuration, omission.address);
    if (block) omitFrom(block, omission);
  }
}

function omitFrom(block: EditableBlock, { argument, instead }: Omission): void {
  const path = argument
    .split(/[.[\]"]+/)
    .flatMap((step) => (step === "" ? [] : [/^\d+$/.test(step) ? Number(step) : step]));
  // Inside an expression, the nearest argument around it goes.
  while (path.length > 1 && (find(block, path).kind === "computed" || typeof path.at(-1) === "number")) path.pop();
  const found = find(block, path);
  if (found.kind !== "set" || !found.member) return;
  if (instead !== undefined && literalOf(found.value) === instead) return;

  const { member } = found;
  const indent = indentAt(block.text, member.start);
  const former = block.text
    .slice(member.start, member.end)
    .split("\n")
    .map((line) => line.replace(indent, ""));
  const comment = ["The new provider refuses this:", ...former].map((line) => `${indent}# ${line}\n`).join("");
  const edits = instead === undefined ? unsetValue(block, path) : setValue(block, path, termOf(instead));
  block.edit([insert(startOfLine(block.text, member.start), comment), ...(edits ?? [])]);
}

function blockAt(configuration: EditableConfiguration, label: string): EditableBlock | undefined {
  const address = parseAddress(label);
  return address && configuration.resourceAt(address);
}
