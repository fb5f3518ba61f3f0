// One module that `tfmend fix` edits in memory. It finds a block in any of the module's files by its header, which is
// its type and labels, such as `resource.cloudflare_record.www`. It also chooses the file for a new block.
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { groupBy } from "../base/group-by.js";
import type { ModuleFolder } from "../configuration/read-module.js";
import { stringOf } from "../hcl/syntax.js";
import type { Address } from "../state/address.js";
import type { ContainingFile, EditableBlock } from "./editable-block.js";
import { EditableFile } from "./editable-file.js";

/** The configuration files of one folder. Any number of module calls may share it. */
export class EditableModule {
  // These indexes are built on first use.
  private byHeader: Map<string, EditableBlock[]> | undefined;
  private byType: Map<string, EditableBlock[]> | undefined;

  constructor(
    readonly folder: ModuleFolder,
    readonly files: EditableFile[],
  ) {}

  /** Returns the blocks that are not deleted: all of them, or those of a type such as "resource". */
  blocks(type?: string): EditableBlock[] {
    if (type === undefined) return withoutDeleted(this.blocksOfAllFiles());
    this.byType ??= groupBy(this.blocksOfAllFiles(), (block) => block.type);
    return withoutDeleted(this.byType.get(type) ?? []);
  }

  /** Returns the block with a header such as `variable.zone_id`, followed by the blocks that override it. */
  blocksWithHeader(header: string): EditableBlock[] {
    this.byHeader ??= groupBy(this.blocks().sort(overridesLast), (block) => block.header);
    return withoutDeleted(this.byHeader.get(header) ?? []);
  }

  resource({ type, name }: Pick<Address, "type" | "name">): EditableBlock | undefined {
    return this.blocksWithHeader(`resource.${type}.${name}`)[0];
  }

  /** The `source` of each module call in this module, by the call's name. It is "" if it is not a plain string. */
  get calls(): Map<string, string> {
    const names = this.blocks("module").map((block) => block.label(0));
    return new Map(names.map((name) => [name, this.sourceOfCall(name)]));
  }

  /** Drops the indexes. Call it after an edit has changed a block's header, such as the type of a resource. */
  reindex(): void {
    this.byHeader = undefined;
    this.byType = undefined;
  }

  /**
   * Adds a new block after the block `after`. If that is undefined, or its file takes no new blocks, the new block goes
   * to the end of a file that is named after `fileStem`, such as `moved.tf`.
   */
  add(hcl: string, after: EditableBlock | undefined, fileStem: string): EditableBlock {
    const canFollow = after !== undefined && takesNewBlocks(after.file);
    const block = canFollow ? after.file.add(hcl, after) : this.findOrCreateFile(fileStem).add(hcl);
    if (this.byHeader) addToIndex(this.byHeader, block.header, block);
    if (this.byType) addToIndex(this.byType, block.type, block);
    return block;
  }

  private blocksOfAllFiles(): EditableBlock[] {
    return this.files.flatMap((file) => file.allBlocks);
  }

  /** An override file may change a call's `source`, so the last block that sets it counts. */
  private sourceOfCall(name: string): string {
    const call = this.blocksWithHeader(`module.${name}`).findLast((block) => block.argument("source"));
    return stringOf(call?.argument("source") ?? "") ?? "";
  }

  private findOrCreateFile(stem: string): EditableFile {
    const fileName = `${stem}.tf`;
    const existing = this.files.find(
      (file) => !file.isTerragruntTemplate && [fileName, `${stem}.tofu`].includes(posix.basename(file.name)),
    );
    if (existing) return existing;

    const path = join(this.folder.path, fileName);
    // Never write over something on disk that was not read as a file of this module.
    if (existsSync(path)) return this.findOrCreateFile(`${stem}_`);
    const name = posix.join(this.folder.directory, fileName);
    const file = new EditableFile({ name, path, textOnDisk: undefined }, "", []);
    this.files.push(file);
    return file;
  }
}

function withoutDeleted(blocks: readonly EditableBlock[]): EditableBlock[] {
  return blocks.filter(({ isDeleted }) => !isDeleted);
}

function overridesLast(a: EditableBlock, b: EditableBlock): number {
  return Number(a.file.isOverride) - Number(b.file.isOverride);
}

function addToIndex(index: Map<string, EditableBlock[]>, key: string, block: EditableBlock): void {
  const blocks = index.get(key);
  if (blocks) blocks.push(block);
  else index.set(key, [block]);
}

/**
 * Whether a new block may go into the file of the block that it belongs with. An override file and a Terragrunt file
 * take none. Neither does a JSON file, unless it is one that tfmend must not write: the new block then becomes a todo
 * for that file, together with the edit of the block before it.
 */
function takesNewBlocks(file: ContainingFile): boolean {
  if (file.isOverride || file.isTerragruntTemplate) return false;
  return !file.isJson || file.lockedBecause !== undefined;
}
