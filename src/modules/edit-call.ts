// Reads and rewrites the `source` and `version` of one `module` block, for the decisions `copy` and `release` under
// `modules` in tfmend.yaml. The rest of the file stays as it is written.
import { basename, dirname, relative, sep } from "node:path";
import { UserError } from "../base/user-error.js";
import { isLocalSource } from "../configuration/walk-modules.js";
import { expandOneLineBlock, setValue, unsetValue } from "../editable/edit-block.js";
import type { EditableBlock } from "../editable/editable-block.js";
import { indentAt, insertAt } from "../editable/edits.js";
import { readEditableFile } from "../editable/read-files.js";
import { termOf } from "../editable/term.js";
import { writeFiles } from "../editable/write-files.js";
import { memberOf, stringOf } from "../hcl/syntax.js";

export interface EditableModuleCall {
  readonly source: string;
  readonly version: string | undefined;
  /**
   * Sets both arguments, and writes the file at once. An undefined `version` removes that argument. `comment` goes on a
   * line above `source`.
   */
  rewrite(source: string, version: string | undefined, comment?: string): Promise<void>;
}

/** Reads the block `module "NAME"` in a file. It throws a `UserError` if the block is missing or must not be edited. */
export async function readModuleCall(path: string, name: string): Promise<EditableModuleCall> {
  // The file is read as if its folder were a root module. `[]` says that no argument is expected to be invalid HCL.
  const file = await readEditableFile(
    { path: dirname(path), directory: ".", displayName: dirname(path), isRemote: false },
    basename(path),
    [],
  );
  const block = file.allBlocks.find(({ header }) => header === `module.${name}`);
  // `lockedBecause` is a sentence that says why tfmend must not write this file.
  if (!block || file.lockedBecause) {
    const message = `tfmend cannot edit the call of module.${name} in ${relative(".", path)}.`;
    throw new UserError("call-not-editable", message, { help: file.lockedBecause ?? "Run the command again." });
  }
  return {
    source: stringOf(block.argument("source") ?? "") ?? "",
    version: stringOf(block.argument("version") ?? ""),
    rewrite: async (source, version, comment) => {
      setSourceAndVersion(block, source, version);
      if (comment) addCommentAboveSource(block, comment);
      await writeFiles([{ name: file.name, path, before: file.textOnDisk, after: file.textToWrite() }]);
    },
  };
}

/**
 * Sets the two arguments. This example has no version, as a local source must not have one.
 *
 *   source  = "acme/site/cloudflare"
 *   version = "1.2.0"
 *   ->
 *   source  = "./modules/site"
 */
function setSourceAndVersion(block: EditableBlock, source: string, version: string | undefined): void {
  expandOneLineBlock(block);
  // `termOf` turns a value into HCL. `setValue` and `unsetValue` return undefined if they can make no edit.
  block.edit(setValue(block, ["source"], termOf(source)) ?? []);
  if (version === undefined) block.edit(unsetValue(block, ["version"]) ?? []);
  else block.edit(setValue(block, ["version"], termOf(version)) ?? []);
}

function addCommentAboveSource(block: EditableBlock, comment: string): void {
  const offset = memberOf(block.syntax, "source")?.start ?? 0;
  block.edit([insertAt(offset, `# ${comment}\n${indentAt(block.text, offset)}`)]);
}

/** Returns the `source` by which a module in one folder calls the module in another, such as `./modules/site`. */
export function localSource(callerFolder: string, moduleFolder: string): string {
  const path = relative(callerFolder, moduleFolder).replaceAll(sep, "/");
  return isLocalSource(path) ? path : `./${path}`;
}
