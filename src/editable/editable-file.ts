import { posix } from "node:path";
import { isOverrideFile } from "../configuration/read-module.js";
import { lineCounter } from "../hcl/lines.js";
import { type Block, memberOf, parseBlocks } from "../hcl/syntax.js";
import type { Span } from "../hcl/tree.js";
import { type Edit, endOfLine, insert, lineAt, remove, replace, splice, startOfComment } from "./edits.js";
import { blocksOfJson } from "./from-json.js";
import { layOut } from "./layout.js";
import { editedJson } from "./to-json.js";

/** A top-level block while it is being edited. Inside, lines end in "\n" unless the file mixes its line ends there. */
export class EditableBlock {
  readonly original: string;
  text: string;
  isDeleted = false;
  /** Once it is deleted, the comment above it goes too. */
  takesComment = false;
  /** New blocks that go after it. */
  readonly followers: EditableBlock[] = [];
  /** For a new block, the block of the file's own that it follows. */
  host: EditableBlock | undefined;
  private parsed: Block | undefined;
  private laidOut: { from: string; text: string } | undefined;
  private readonly usesCrlf: boolean;

  constructor(
    readonly file: EditableFile,
    text: string,
    /** Undefined for a new block. */
    readonly span: Span | undefined,
    /** Where it starts in the file on disk. */
    readonly line: number,
  ) {
    this.usesCrlf = file.lineEnd === "\r\n" && !/(?<!\r)\n/.test(text);
    this.text = this.original = this.usesCrlf ? text.replaceAll("\r\n", "\n") : text;
  }

  get syntax(): Block {
    this.parsed ??= parseBlocks(this.text)?.[0];
    if (!this.parsed) throw new Error(`An edit of ${this.file.name}:${this.line} gave invalid HCL.`);
    return this.parsed;
  }

  /** `resource.TYPE.NAME`, `module.NAME`, `moved`. */
  get header(): string {
    return this.heading.join(".");
  }

  /** `resource`, `module`, `moved`. */
  get type(): string {
    return this.heading[0] ?? "";
  }

  /** A plain first line gives the type and the labels, which saves parsing the block after every edit. */
  private get heading(): string[] {
    const [, ...words] = /^([\w-]+)(?: "([\w-]+)")?(?: "([\w-]+)")? \{/.exec(this.text) ?? [];
    if (words.length > 0) return words.filter(Boolean);
    return [this.syntax.type, ...this.syntax.labels.map(({ name }) => name)];
  }

  /** The lines of the comment that stands directly above it. */
  get commentAbove(): string[] {
    const { text } = this.file;
    const comment = this.span ? text.slice(startOfComment(text, this.span.start), this.span.start) : "";
    return comment.split(/\r?\n/).filter((line) => line.trim());
  }

  get isChanged(): boolean {
    return this.isDeleted || !this.span || this.text !== this.original;
  }

  label(index: number): string {
    return this.heading[index + 1] ?? "";
  }

  /** The source of an argument. */
  argument(name: string): string | undefined {
    return memberOf(this.syntax, name)?.value.text;
  }

  edit(edits: readonly Edit[]): void {
    if (edits.length === 0) return;
    this.text = splice(this.text, edits);
    this.parsed = undefined;
  }

  /** Takes back every edit. */
  revert(): void {
    this.edit([{ start: 0, end: this.text.length, text: this.original }]);
    this.isDeleted = !this.span;
  }

  /** The text to write. A block that was laid out as `terraform fmt` wants stays so, and any other keeps its style. */
  result(): string {
    if (this.laidOut?.from !== this.text) {
      // A new `moved` block is written out right, and there can be thousands.
      const isFormatted = this.span ? this.isChanged && layOut(this.original) === this.original : this.type !== "moved";
      this.laidOut = { from: this.text, text: isFormatted ? layOut(this.text) : this.text };
    }
    const { text } = this.laidOut;
    return this.usesCrlf || (!this.span && this.file.lineEnd === "\r\n") ? text.replace(/\r?\n/g, "\r\n") : text;
  }
}

export interface FileFacts {
  /** Relative to the root module, with forward slashes. */
  readonly name: string;
  readonly path: string;
  /** Undefined for a new file. */
  readonly onDisk: string | undefined;
  /** Why tfmend must not write it. */
  readonly lockedBecause?: string | undefined;
  /** Another program generates some of the module's blocks from it, so it is no place for further ones. */
  readonly isTemplate?: boolean | undefined;
}

/** A configuration file. Only its blocks can be edited, so everything between them stays as it is. */
export class EditableFile {
  readonly name: string;
  readonly path: string;
  readonly onDisk: string | undefined;
  readonly lockedBecause: string | undefined;
  readonly isTemplate: boolean | undefined;
  readonly lineEnd: string;
  private readonly own: EditableBlock[];
  private readonly appended: EditableBlock[] = [];

  /** `text` is the file in HCL's native syntax, and `blocks` are its blocks, each with its line on disk if that differs. */
  constructor(
    facts: FileFacts,
    readonly text: string,
    blocks: readonly (Span & { readonly line?: number })[],
  ) {
    this.name = facts.name;
    this.path = facts.path;
    this.onDisk = facts.onDisk;
    this.lockedBecause = facts.lockedBecause;
    this.isTemplate = facts.isTemplate;
    this.lineEnd = /\r?\n/.exec(text)?.[0] ?? "\n";
    const lineOf = lineCounter(text);
    this.own = blocks.map(
      (block) => new EditableBlock(this, text.slice(block.start, block.end), block, block.line ?? lineOf(block.start)),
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

  /** Deleted ones too. */
  get allBlocks(): EditableBlock[] {
    return [...this.own.flatMap((block) => [block, ...block.followers]), ...this.appended];
  }

  /** Adds a block after one of the file's own, or at its end. */
  add(text: string, after?: EditableBlock): EditableBlock {
    const block = new EditableBlock(this, text, undefined, after?.line ?? lineAt(this.onDisk ?? "", Infinity));
    const host = after?.span ? after : after?.host;
    block.host = host;
    (host?.followers ?? this.appended).push(block);
    return block;
  }

  result(): string {
    if (this.isJson) return editedJson(this.onDisk ?? "{}", this.own);
    const edited = splice(this.text, this.edits());
    const added = this.paragraphs(this.appended);
    if (!added) return edited;
    const lineBreaks = edited.trim() ? (/(?:\r?\n){0,2}$/.exec(edited)?.[0].split("\n").length ?? 1) - 1 : 2;
    return edited + added.slice(lineBreaks * this.lineEnd.length) + this.lineEnd;
  }

  /** The line on which each block starts once the edits are written. */
  linesAfter(): Map<EditableBlock, number> {
    const blocks = this.allBlocks.filter(({ isDeleted }) => !isDeleted);
    if (this.lockedBecause) return new Map(blocks.map((block) => [block, block.line]));
    const text = this.result();
    if (this.isJson) {
      const lines = new Map(blocksOfJson(text, this.name).map(({ hcl, line }) => [hcl.split("\n", 1)[0], line]));
      return new Map(blocks.map((block) => [block, lines.get(block.text.split("\n", 1)[0]) ?? block.line]));
    }
    const lineOf = lineCounter(text);
    let from = 0;
    return new Map(
      blocks.map((block) => {
        const start = Math.max(text.indexOf(block.result(), from), from);
        from = start + 1;
        return [block, lineOf(start)];
      }),
    );
  }

  private edits(): Edit[] {
    const edits: Edit[] = [];
    for (const block of this.own) {
      if (!block.span) continue;
      const takesComment = block.isDeleted && block.takesComment;
      const span = takesComment ? { ...block.span, start: startOfComment(this.text, block.span.start) } : block.span;
      const followers = this.paragraphs(block.followers);
      if (block.isDeleted && !followers) edits.push(this.removal(span, edits));
      else if (block.isDeleted) edits.push(replace(span, followers.trimStart()));
      else if (block.isChanged) edits.push(replace(span, block.result()));
      if (!block.isDeleted && followers) edits.push(insert(endOfLine(this.text, span.end) ?? span.end, followers));
    }
    return edits;
  }

  /** A block goes with one of the empty lines around it. It takes in the removal just before it, which it pops. */
  private removal(span: Span, earlier: Edit[]): Edit {
    let { start, end } = remove(this.text, span);
    const last = earlier.at(-1);
    if (last?.text === "" && last.end === start) start = earlier.pop()?.start ?? start;
    const above = /\n(\r?\n)$/.exec(this.text.slice(Math.max(start - 3, 0), start))?.[1] ?? "";
    const below = /^\r?\n/.exec(this.text.slice(end, end + 2))?.[0] ?? "";
    if (above || start === 0) end += below.length;
    if (end === this.text.length) start = Math.max(start - above.length, earlier.at(-1)?.end ?? 0);
    return { start, end, text: "" };
  }

  private paragraphs(blocks: readonly EditableBlock[]): string {
    const kept = blocks.filter(({ isDeleted }) => !isDeleted);
    return kept.map((block) => this.lineEnd.repeat(2) + block.result()).join("");
  }
}
