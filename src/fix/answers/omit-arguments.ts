// If the new provider refuses an argument, the user can list it under `omit` in tfmend.yaml. This pass of `tfmend fix`
// then removes the argument, or sets it to the value under `instead`. The old text stays in a comment. With
// `argument: type` and `instead: A`:
//
//   type = "OLD"
//   ->
//   # The new provider refuses this:
//   # type = "OLD"
//   type = "A"
import type { Path } from "../../base/json.js";
import { findValue, setValue, unsetValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { indentAt, insertAt, startOfLine, type TextEdit } from "../../editable/edits.js";
import { termOf } from "../../editable/term.js";
import { literalOf, type Member } from "../../hcl/syntax.js";
import type { Omission } from "../../settings/settings.js";
import type { FixContext } from "../context.js";
import { resourceBlockAt } from "./resource-block-at.js";

type Context = Pick<FixContext, "configuration" | "environments">;

export function omitArguments({ configuration, environments }: Context): void {
  const omissions = environments.ofThisRootModule.flatMap(({ answers }) => answers.omit);
  for (const omission of omissions) {
    const block = resourceBlockAt(configuration, omission.address);
    if (block) omitArgument(block, omission);
  }
}

function omitArgument(block: EditableBlock, { argument, instead }: Omission): void {
  const path = nearestEditablePath(block, parseArgumentPath(argument));
  const inBlock = findValue(block, path);
  // The block may not set the argument any more, as after an earlier run.
  if (inBlock.kind !== "set" || !inBlock.member) return;
  const isReplacedAlready = instead !== undefined && literalOf(inBlock.value) === instead;
  if (isReplacedAlready) return;

  const edits = instead === undefined ? unsetValue(block, path) : setValue(block, path, termOf(instead));
  block.edit([commentWithOldText(block.text, inBlock.member), ...(edits ?? [])]);
}

/** Returns `["rules", 0, "action"]` for `rules[0].action`. */
function parseArgumentPath(argument: string): Path {
  const steps = argument.split(/[.[\]"]+/).filter((step) => step !== "");
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

/**
 * A part of an expression such as `var.settings` cannot be removed by itself, and neither can an element of a list. So
 * with `settings = var.settings`, the path `settings.ipv4_only` is shortened to `settings`.
 */
function nearestEditablePath(block: EditableBlock, fullPath: Path): Path {
  const path = [...fullPath];
  while (path.length > 1 && (findValue(block, path).kind === "computed" || typeof path.at(-1) === "number")) path.pop();
  return path;
}

/** Returns the edit that repeats a member in a comment above its line. */
function commentWithOldText(source: string, member: Member): TextEdit {
  const indent = indentAt(source, member.start);
  const oldLines = source.slice(member.start, member.end).split("\n");
  const commentLines = ["The new provider refuses this:", ...oldLines.map((line) => line.replace(indent, ""))];
  return insertAt(startOfLine(source, member.start), commentLines.map((line) => `${indent}# ${line}\n`).join(""));
}
