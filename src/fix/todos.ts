import { groupBy } from "../base/group-by.js";
import { atMost, count, listed, oneLine } from "../base/text/words.js";
import { type EditableBlock, EditableFile } from "../editable/editable-file.js";
import { lineAt } from "../editable/edits.js";
import { maskSecrets } from "../editable/mask-secrets.js";
import type { BlockNote, BlockTodo } from "../editable/remarks.js";
import { type Block, parseBlocks } from "../hcl/syntax.js";
import type { FixContext } from "./context.js";

type Context = Pick<FixContext, "configuration" | "environments">;

/** Something that the user must edit, since tfmend cannot do so safely. */
export interface Todo {
  /** `FILE:LINE` in the files as they are, or an address where no block is to blame. */
  readonly place: string;
  /** The same once the fix is written. */
  readonly placeAfter: string;
  readonly problem: string;
  /** What to write. */
  readonly hcl?: string | undefined;
}

/** What the steps left, and what they would have edited in the files that tfmend must not write. */
export function todosOf({ configuration, environments }: Context, left: readonly BlockTodo[]): Todo[] {
  const locked = configuration.files.flatMap(({ allBlocks, lockedBecause }) =>
    lockedBecause
      ? allBlocks.filter(({ isChanged }) => isChanged).map((block) => asLeftover(block, lockedBecause))
      : [],
  );
  const linesAfter = new Map<EditableFile, Map<EditableBlock, number>>();
  const lineAfter = (block: EditableBlock): number | undefined => {
    const lines = linesAfter.get(block.file) ?? block.file.linesAfter();
    linesAfter.set(block.file, lines);
    return lines.get(block);
  };
  const todos = [...locked, ...left].map(({ place, near, problem, hcl }): Todo => {
    const [before, after] = typeof place === "string" ? [place, place] : placesOf(place, near, lineAfter(place));
    const shown = hcl && maskSecrets(hcl, environments.secrets);
    return {
      place: before,
      placeAfter: after,
      problem: oneLine(maskSecrets(problem, environments.secrets)),
      hcl: shown,
    };
  });
  const distinct = new Map(todos.map((todo) => [JSON.stringify(todo), todo]));
  return [...distinct.values()].sort((a, b) => a.place.localeCompare(b.place, "en", { numeric: true }));
}

/** What the user should know of a block, though nothing is left to do. */
export interface Note {
  readonly place: string;
  readonly note: string;
}

export function notesOf(notes: readonly BlockNote[], secrets: readonly string[]): Note[] {
  return notes.map(({ block, note }) => ({
    place: `${block.file.name}:${block.line}`,
    note: maskSecrets(note, secrets),
  }));
}

/** Each note once, after the places that it is about. */
export function groupNotes(notes: readonly Note[]): string[] {
  return [...groupBy(notes, ({ note }) => note)].map(([note, group]) => {
    const places = new Set(group.map(({ place }) => place));
    return `${listed(atMost([...places], 3))}: ${note}`;
  });
}

/** The list for a person. It is "" where nothing is left. */
export function renderTodos(todos: readonly Todo[], isWritten: boolean): string {
  if (todos.length === 0) return "";
  const entries = todos.map(({ place, placeAfter, problem, hcl }) => {
    const code = hcl ? `\n${hcl.replace(/^(?=.)/gm, "    ")}` : "";
    return `${isWritten ? placeAfter : place}\n  ${problem}${code}`;
  });
  return [`Left for you: ${count(todos.length, "edit")} that tfmend cannot make safely.`, ...entries].join("\n\n");
}

function asLeftover(block: EditableBlock, why: string): BlockTodo {
  if (block.isDeleted) return { place: block, problem: `Delete this \`${block.syntax.type}\` block. ${why}` };
  const hcl = block.result().replaceAll("\r\n", "\n");
  const [before] = parseBlocks(block.original) ?? [];
  const [after] = parseBlocks(hcl) ?? [];
  if (!block.span || !before || !after) return { place: block, problem: `Add this block. ${why}`, hcl };

  const partsOf = (text: string, { members, blocks }: Block): string[] =>
    [...members, ...blocks].map(({ start, end }) => text.slice(start, end).replace(/^([\w-]+) +=/, "$1 ="));
  const [old, fresh] = [partsOf(block.original, before), partsOf(hcl, after)];
  const nameOf = (part: string): string => /^[\w-]+/.exec(part)?.[0] ?? "";
  const gone = new Set(old.map(nameOf).filter((name) => !fresh.map(nameOf).includes(name)));
  const lines = [
    ...fresh.filter((part) => !old.includes(part)),
    ...[...gone].map((name) => `# no ${name}`),
    "# the rest as it is",
  ];
  const body = lines.map((line) => `  ${line}\n`).join("");
  return { place: block, problem: `Change this block. ${why}`, hcl: `${hcl.slice(0, after.open + 1)}\n${body}}` };
}

function placesOf(block: EditableBlock, near: string | undefined, lineAfter: number | undefined): [string, string] {
  const { file } = block;
  const linesInto = (text: string): number => {
    const at =
      near === undefined ? -1 : text.search(new RegExp(String.raw`(?<=\n.*)(?<![\w-])${escaped(near)}(?![\w-])`));
    return lineAt(text, Math.max(at, 0)) - 1;
  };
  const before = block.line + (file.isJson ? 0 : linesInto(block.original));
  const after =
    lineAfter === undefined || file.lockedBecause ? before : lineAfter + (file.isJson ? 0 : linesInto(block.result()));
  return [`${file.name}:${before}`, `${file.name}:${after}`];
}

function escaped(text: string): string {
  return text.trim().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
