// One `.tf` or `.tf.json` file that `tfmend fix` edits in memory. The passes change, delete and add whole blocks, and
// `textToWrite` puts the file together again. For example, it replaces the text of an edited `resource` block, and
// inserts a new `moved` block after it.
import { posix } from "node:path";
import { isOverrideFile } from "../configuration/read-module.js";
import { lineCounter } from "../hcl/lines.js";
import type { Span } from "../hcl/tree.js";
import { type ContainingFile, EditableBlock } from "./editable-block.js";
import {
  applyEdits,
  endOfLineIfNoCodeFollows,
  insertAt,
  lineNumberAt,
  removeSpan,
  replaceSpan,
  startOfComment,
  type TextEdit,
} from "./edits.js";
import type { FileFacts } from "./file-facts.js";
import { nativeBlocksOfJson } from "./json/from-json.js";
import { writeEditsToJson } from "./json/to-json.js";

/** Only the top-level blocks can be edited. The text between them stays, except around a block that is deleted. */
export class EditableFile implements ContainingFile {
  readonly name: string;
  readonly path: string;
  readonly textOnDisk: string | undefined;
  readonly lockedBecause: string | undefined;
  readonly isTerragruntTemplate: boolean | undefined;
  readonly lineEnd: string;
  private readonly originalBlocks: EditableBlock[];
  private readonly newBlocksAtEnd: EditableBlock[] = [];

  /**
   * `text` is the file in HCL's native syntax, and `blockSpans` are the places of its blocks in that text. For a JSON
   * file that is not the text on disk, so each span also has the block's line in the JSON.
   */
  constructor(
    facts: FileFacts,
    readonly text: string,
    blockSpans: readonly (Span & { readonly line?: number })[],
  ) {
    this.name = facts.name;
    this.path = facts.path;
    this.textOnDisk = facts.textOnDisk;
    this.lockedBecause = facts.lockedBecause;
    this.isTerragruntTemplate = facts.isTerragruntTemplate;
    this.lineEnd = /\r?\n/.exec(text)?.[0] ?? "\n";
    const lineOf = lineCounter(text);
    this.originalBlocks = blockSpans.map(
      (span) => new EditableBlock(this, text.slice(span.start, span.end), span, span.line ?? lineOf(span.start)),
    );
  }

  get directory(): string {
    return posix.dirname(this.name);
  }

  get isOverride(): boolean {
    return isOverrideFile(this.name);
  }

  get isJson(): boolean {
    return this.name.endsWith(".json");
  }

  /** Every block in the order of the file, including new and deleted ones. */
  get allBlocks(): EditableBlock[] {
    return [...this.originalBlocks.flatMap((block) => [block, ...block.newBlocksAfter]), ...this.newBlocksAtEnd];
  }

  add(hcl: string, after?: EditableBlock): EditableBlock {
    // A new block has no line on disk. It gets the line of the block that it follows, or else the file's last line.
    const line = after?.line ?? lineNumberAt(this.textOnDisk ?? "", Infinity);
    const block = new EditableBlock(this, hcl, undefined, line);
    // If `after` is itself new, both follow the same block of the original file.
    block.addedAfter = after?.span ? after : after?.addedAfter;
    const newBlocks = block.addedAfter?.newBlocksAfter ?? this.newBlocksAtEnd;
    newBlocks.push(block);
    return block;
  }

  /** Returns the whole file with all of its edits. */
  textToWrite(): string {
    if (this.isJson) return writeEditsToJson(this.textOnDisk ?? "{}", this.originalBlocks);
    const edited = applyEdits(this.text, this.editsOfOriginalBlocks());
    const newBlocks = this.renderNewBlocks(this.newBlocksAtEnd);
    if (!newBlocks) return edited;
    // `newBlocks` starts with two line breaks. An empty file needs neither, and the text may end with some already.
    const extraLineBreaks = edited.trim() ? countFinalLineBreaks(edited) : 2;
    return edited + newBlocks.slice(extraLineBreaks * this.lineEnd.length) + this.lineEnd;
  }

  startLinesAfterEdits(): Map<EditableBlock, number> {
    const blocks = this.allBlocks.filter(({ isDeleted }) => !isDeleted);
    // A file that tfmend must not write keeps its lines.
    if (this.lockedBecause) return new Map(blocks.map((block) => [block, block.line]));
    const newText = this.textToWrite();
    return this.isJson ? startLinesInJson(newText, this.name, blocks) : startLinesInHcl(newText, blocks);
  }

  /** Returns the edits of `text` that change and delete its blocks, and that add the new blocks between them. */
  private editsOfOriginalBlocks(): TextEdit[] {
    const edits: TextEdit[] = [];
    for (const block of this.originalBlocks) {
      const { span } = block;
      if (!span) continue;
      const newBlocks = this.renderNewBlocks(block.newBlocksAfter);
      if (block.isDeleted) {
        const start = block.deletesCommentAbove ? startOfComment(this.text, span.start) : span.start;
        const deleted = { start, end: span.end };
        if (newBlocks) edits.push(replaceSpan(deleted, newBlocks.trimStart()));
        else this.addRemoval(edits, deleted);
        continue;
      }
      if (block.isChanged) edits.push(replaceSpan(span, block.textToWrite()));
      if (newBlocks) edits.push(insertAt(endOfLineIfNoCodeFollows(this.text, span.end) ?? span.end, newBlocks));
    }
    return edits;
  }

  /**
   * Adds the edit that removes a block together with one of the empty lines around it. If the last of `edits` removes
   * the block just above, the two become one edit.
   */
  private addRemoval(edits: TextEdit[], blockSpan: Span): void {
    let { start, end } = removeSpan(this.text, blockSpan);
    const previous = edits.at(-1);
    if (previous?.text === "" && previous.end === start) {
      start = previous.start;
      edits.pop();
    }

    // Three characters are enough for "\n\r\n", and two for "\r\n".
    const emptyLineAbove = /\n(\r?\n)$/.exec(this.text.slice(Math.max(start - 3, 0), start))?.[1] ?? "";
    const emptyLineBelow = /^\r?\n/.exec(this.text.slice(end, end + 2))?.[0] ?? "";
    if (emptyLineAbove || start === 0) end += emptyLineBelow.length;
    // The file must not end with an empty line, and this edit must not overlap the one before it.
    if (end === this.text.length) start = Math.max(start - emptyLineAbove.length, edits.at(-1)?.end ?? 0);
    edits.push({ start, end, text: "" });
  }

  /** Returns the blocks that are not deleted, each after two line breaks. */
  private renderNewBlocks(blocks: readonly EditableBlock[]): string {
    const kept = blocks.filter(({ isDeleted }) => !isDeleted);
    return kept.map((block) => this.lineEnd.repeat(2) + block.textToWrite()).join("");
  }
}

/** Returns how many line breaks end the text, up to two. */
function countFinalLineBreaks(text: string): number {
  const lineBreaks = /(?:\r?\n){0,2}$/.exec(text)?.[0] ?? "";
  return lineBreaks.split("\n").length - 1;
}

/** Finds each block by its text. The blocks must be in the order of the file. */
function startLinesInHcl(hcl: string, blocks: readonly EditableBlock[]): Map<EditableBlock, number> {
  const lineOf = lineCounter(hcl);
  const lines = new Map<EditableBlock, number>();
  let searchFrom = 0;
  for (const block of blocks) {
    const start = Math.max(hcl.indexOf(block.textToWrite(), searchFrom), searchFrom);
    lines.set(block, lineOf(start));
    searchFrom = start + 1;
  }
  return lines;
}

/** Finds each block by its first line in the native syntax, which has its type and labels. */
function startLinesInJson(
  json: string,
  fileName: string,
  blocks: readonly EditableBlock[],
): Map<EditableBlock, number> {
  const firstLineOf = (hcl: string): string | undefined => hcl.split("\n", 1)[0];
  const lines = new Map(nativeBlocksOfJson(json, fileName).map(({ hcl, line }) => [firstLineOf(hcl), line]));
  return new Map(blocks.map((block) => [block, lines.get(firstLineOf(block.text)) ?? block.line]));
}
