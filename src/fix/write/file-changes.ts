// Turns the blocks that `tfmend fix` has edited in memory into the old and the new text of each file. The diff, the
// validation and `--write` all start from that list.
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { FileChange } from "../../editable/write-files.js";

/**
 * Returns the files that the edits so far would change, sorted by name. A file that tfmend must not write, such as one
 * in a remote module, is left out.
 */
export function fileChangesOf(configuration: EditableConfiguration): FileChange[] {
  const changes: FileChange[] = [];
  for (const file of configuration.files) {
    if (file.lockedBecause || !file.allBlocks.some(changesItsFile)) continue;
    const after = file.textToWrite();
    if (after !== file.textOnDisk) changes.push({ name: file.name, path: file.path, before: file.textOnDisk, after });
  }
  return changes.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function changesItsFile({ isChanged, isDeleted, span }: EditableBlock): boolean {
  // Only a block that was read from the file has a `span`.
  const wasAddedAndDeleted = span === undefined && isDeleted;
  return isChanged && !wasAddedAndDeleted;
}
