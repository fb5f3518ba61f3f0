// A todo is an edit that `tfmend fix` leaves to the user, and a note is a remark that needs no edit. This file turns
// both into what the user reads: each gets a `FILE:LINE`, and secrets are masked. A todo is printed like this:
//
//   main.tf:2
//     An apply would change `ttl` of cloudflare_dns_record.www. ... To keep it:
//       ttl = 300
import { groupBy } from "../base/group-by.js";
import { memoize } from "../base/memoize.js";
import { formatCount, formatList, oneLine, truncateList } from "../base/text/words.js";
import type { ContainingFile, EditableBlock } from "../editable/editable-block.js";
import { lineNumberAt } from "../editable/edits.js";
import { maskSecrets } from "../editable/mask-secrets.js";
import type { BlockNote, BlockTodo } from "../editable/remarks.js";
import type { FixContext } from "./context.js";
import { todosForLockedFiles } from "./write/locked-files.js";

type Context = Pick<FixContext, "configuration" | "environments">;

/** An edit that the user must make, because tfmend cannot make it safely. */
export interface Todo {
  /** The `FILE:LINE` before the fix is written. If the todo is about no block, this is an address. */
  readonly place: string;
  /** The `FILE:LINE` after the fix is written, or the same address. */
  readonly placeAfter: string;
  readonly problem: string;
  /** The HCL that the user should write. */
  readonly hcl?: string | undefined;
}

/** Something that the user should know of a block, with nothing to do. */
export interface Note {
  /** The `FILE:LINE` before the fix is written. */
  readonly place: string;
  readonly note: string;
}

type TodoPlaces = Pick<Todo, "place" | "placeAfter">;

/** Returns the passes' todos, and one for each edit of a file that tfmend must not write. They are sorted by place. */
export function todosOf({ configuration, environments }: Context, todosOfPasses: readonly BlockTodo[]): Todo[] {
  const startLinesIn = memoize((file: ContainingFile) => file.startLinesAfterEdits());
  const placesOf = ({ place, near }: BlockTodo): TodoPlaces => {
    if (typeof place === "string") return { place, placeAfter: place };
    return placesInBlock(place, near, startLinesIn(place.file).get(place));
  };
  const todos = [...todosForLockedFiles(configuration), ...todosOfPasses].map((todo): Todo => ({
    ...placesOf(todo),
    problem: oneLine(maskSecrets(todo.problem, environments.secrets)),
    hcl: todo.hcl && maskSecrets(todo.hcl, environments.secrets),
  }));
  const distinctTodos = new Map(todos.map((todo) => [JSON.stringify(todo), todo]));
  return [...distinctTodos.values()].sort((a, b) => a.place.localeCompare(b.place, "en", { numeric: true }));
}

export function notesOf(notes: readonly BlockNote[], secrets: readonly string[]): Note[] {
  return notes.map(({ block, note }) => ({ place: block.fileAndLine, note: maskSecrets(note, secrets) }));
}

/** Returns one line for each distinct note, which starts with the places that it is about: `main.tf:1: NOTE`. */
export function groupNotes(notes: readonly Note[]): string[] {
  return [...groupBy(notes, ({ note }) => note)].map(([note, group]) => {
    const places = new Set(group.map(({ place }) => place));
    return `${formatList(truncateList([...places], 3))}: ${note}`;
  });
}

/** Returns the todos as text for the user, or "" if there are none. `isWritten` says whether the fix is on disk. */
export function renderTodos(todos: readonly Todo[], isWritten: boolean): string {
  if (todos.length === 0) return "";
  const paragraphs = todos.map(({ place, placeAfter, problem, hcl }) => {
    const indentedHcl = hcl ? `\n${hcl.replace(/^(?=.)/gm, "    ")}` : "";
    return `${isWritten ? placeAfter : place}\n  ${problem}${indentedHcl}`;
  });
  return [`Left for you: ${formatCount(todos.length, "edit")} that tfmend cannot make safely.`, ...paragraphs].join(
    "\n\n",
  );
}

/**
 * Returns the line of a block that has the text `near`, or else the block's first line, both before and after the fix
 * is written. `startLineAfter` is the line on which the block will start, and is undefined for a deleted block.
 */
function placesInBlock(block: EditableBlock, near: string | undefined, startLineAfter: number | undefined): TodoPlaces {
  const { file } = block;
  // A JSON file's blocks are edited in the native syntax, whose lines are not those of the file.
  const nearInFile = file.isJson ? undefined : near;
  const place = `${file.name}:${block.line + linesDownTo(nearInFile, block.original)}`;
  if (startLineAfter === undefined || file.lockedBecause) return { place, placeAfter: place };
  return { place, placeAfter: `${file.name}:${startLineAfter + linesDownTo(nearInFile, block.textToWrite())}` };
}

/**
 * Returns how many lines below a block's first line the text appears as whole words, or 0 if it does not appear there.
 */
function linesDownTo(text: string | undefined, blockHcl: string): number {
  if (text === undefined) return 0;
  // The first look-behind skips the block's first line, whose labels could have the same word.
  const pattern = new RegExp(String.raw`(?<=\n.*)(?<![\w-])${escapeRegExp(text.trim())}(?![\w-])`);
  return lineNumberAt(blockHcl, Math.max(blockHcl.search(pattern), 0)) - 1;
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
