import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { FileChange } from "../../editable/write-files.js";

/** The files that the edits so far would change, by name. */
export function changesOf(configuration: EditableConfiguration): FileChange[] {
  const changes = configuration.files.flatMap((file): FileChange[] => {
    const isEdited =
      !file.lockedBecause &&
      file.allBlocks.some(({ isChanged, isDeleted, span }) => isChanged && (span !== undefined || !isDeleted));
    const after = isEdited ? file.result() : undefined;
    return after === undefined || after === file.onDisk
      ? []
      : [{ name: file.name, path: file.path, before: file.onDisk, after }];
  });
  return changes.sort((a, b) => (a.name < b.name ? -1 : 1));
}
