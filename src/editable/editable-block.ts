// The unit that the passes of `tfmend fix` edit: one top-level block, such as
// `resource "cloudflare_record" "www" { ... }`. It keeps its original text and its text with the edits so far, and
// parses the latter on demand. Nothing here writes to the disk.
import { type Block, memberOf, parseBlocks } from "../hcl/syntax.js";
import type { Span } from "../hcl/tree.js";
import { applyEdits, startOfComment, type TextEdit } from "./edits.js";
import type { FileFacts } from "./file-facts.js";
import { formatHcl } from "./layout.js";

/** Matches the usual first line of a block, such as `resource "cloudflare_record" "www" {`. */
const PLAIN_FIRST_LINE = /^([\w-]+)(?: "([\w-]+)")?(?: "([\w-]+)")? \{/;

/** The file that a block is in. `EditableFile` implements it, and cannot be imported here without an import circle. */
export interface ContainingFile extends FileFacts {
  /** The file in HCL's native syntax, before any edit. */
  readonly text: string;
  /** "\n" or "\r\n", whichever ends the file's first line. */
  readonly lineEnd: string;
  /** The file's folder, relative to the root module. */
  readonly directory: string;
  /** True for a file such as `override.tf`, whose blocks Terraform merges into those of the other files. */
  readonly isOverride: boolean;
  readonly isJson: boolean;
  /** Adds a new block after another block, or else at the end of the file. */
  add(hcl: string, after?: EditableBlock): EditableBlock;
  /** Returns the line on which each block will start once the edits are written. */
  startLinesAfterEdits(): Map<EditableBlock, number>;
}

/** A top-level block, such as a `resource` block, while it is being edited. */
export class EditableBlock {
  /** The block's text before any edit. */
  readonly original: string;
  /** The text with the edits so far. Its lines end in "\n", even in a CRLF file, unless the block mixes line ends. */
  text: string;
  isDeleted = false;
  /** If true, deleting the block also deletes the comment above it. */
  deletesCommentAbove = false;
  /** The new blocks that are written after this one. Only a block that was read from the file has any. */
  readonly newBlocksAfter: EditableBlock[] = [];
  /** For a new block, this is the block that has it in `newBlocksAfter`. */
  addedAfter: EditableBlock | undefined;
  private cachedSyntax: Block | undefined;
  private cachedFormat: { input: string; output: string } | undefined;
  private readonly usesCrlf: boolean;

  constructor(
    readonly file: ContainingFile,
    text: string,
    /** The block's place in `file.text`. It is undefined for a new block. */
    readonly span: Span | undefined,
    /** The line on which the block starts in the file on disk. */
    readonly line: number,
  ) {
    const hasBareLineFeed = /(?<!\r)\n/.test(text);
    this.usesCrlf = file.lineEnd === "\r\n" && !hasBareLineFeed;
    this.original = this.usesCrlf ? text.replaceAll("\r\n", "\n") : text;
    this.text = this.original;
  }

  /** The parsed form of `text`. Its offsets are no longer right after the next edit. */
  get syntax(): Block {
    this.cachedSyntax ??= parseBlocks(this.text)?.[0];
    if (!this.cachedSyntax) throw new Error(`An edit of ${this.fileAndLine} gave invalid HCL.`);
    return this.cachedSyntax;
  }

  /** The block's type and labels, joined by dots: `resource.TYPE.NAME`, `module.NAME` or `moved`. */
  get header(): string {
    return this.typeAndLabels.join(".");
  }

  /** The block's first word, such as `resource`, `module` or `moved`. A resource's type is `label(0)`. */
  get type(): string {
    return this.typeAndLabels[0] ?? "";
  }

  /** The block's place on disk, such as `main.tf:12`. */
  get fileAndLine(): string {
    return `${this.file.name}:${this.line}`;
  }

  /** The lines of the comment directly above the block. */
  get commentAbove(): string[] {
    if (!this.span) return [];
    const { text } = this.file;
    const comment = text.slice(startOfComment(text, this.span.start), this.span.start);
    return comment.split(/\r?\n/).filter((line) => line.trim());
  }

  /** Whether the block is deleted, new or edited. */
  get isChanged(): boolean {
    return this.isDeleted || !this.span || this.text !== this.original;
  }

  /** Returns a label, or "" if there is none. A resource has its type at index 0, and its name at index 1. */
  label(index: number): string {
    return this.typeAndLabels[index + 1] ?? "";
  }

  /** Returns the HCL of an argument's value, such as `var.ttl`, or undefined if the block does not set it. */
  argument(name: string): string | undefined {
    return memberOf(this.syntax, name)?.value.text;
  }

  /** Applies edits whose offsets refer to the current `text`. */
  edit(edits: readonly TextEdit[]): void {
    if (edits.length === 0) return;
    this.text = applyEdits(this.text, edits);
    this.cachedSyntax = undefined;
  }

  /** Undoes every edit. A new block is deleted, and a deleted block comes back. */
  revert(): void {
    this.edit([{ start: 0, end: this.text.length, text: this.original }]);
    this.isDeleted = !this.span;
  }

  /** Returns the text for the file on disk, with its final layout and line ends. */
  textToWrite(): string {
    if (this.cachedFormat?.input !== this.text)
      this.cachedFormat = { input: this.text, output: this.needsFormatting() ? formatHcl(this.text) : this.text };
    const { output } = this.cachedFormat;
    const needsCrlf = this.usesCrlf || (!this.span && this.file.lineEnd === "\r\n");
    return needsCrlf ? output.replace(/\r?\n/g, "\r\n") : output;
  }

  /**
   * A block that had the layout of `terraform fmt` is formatted again after an edit, and so is a new block. Any other
   * block keeps its own style.
   */
  private needsFormatting(): boolean {
    // A new `moved` block has the right layout already, and there can be thousands of them.
    if (!this.span) return this.type !== "moved";
    return this.isChanged && formatHcl(this.original) === this.original;
  }

  /**
   * The block's type and labels. They are read from the first line if possible, which saves a parse after every edit.
   */
  private get typeAndLabels(): string[] {
    const [, ...words] = PLAIN_FIRST_LINE.exec(this.text) ?? [];
    if (words.length > 0) return words.filter(Boolean);
    return [this.syntax.type, ...this.syntax.labels.map(({ name }) => name)];
  }
}
