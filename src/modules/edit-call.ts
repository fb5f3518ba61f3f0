import { basename, dirname, relative, sep } from "node:path";
import { UserError } from "../base/user-error.js";
import { isLocalSource } from "../configuration/walk-modules.js";
import { openUp, setValue, unsetValue } from "../editable/edit-block.js";
import { indentAt, insert } from "../editable/edits.js";
import { readSourceFile } from "../editable/read-files.js";
import { termOf } from "../editable/term.js";
import { writeFiles } from "../editable/write-files.js";
import { memberOf, stringOf } from "../hcl/syntax.js";

/** The `source` and `version` of a module's call, and an edit of them. */
export interface CallInFile {
  readonly source: string;
  readonly version: string | undefined;
  /** Writes the file with these in their place. An undefined version is taken out. */
  rewrite(source: string, version: string | undefined, comment?: string): Promise<void>;
}

export async function readCall(path: string, name: string): Promise<CallInFile> {
  const file = await readSourceFile(
    { path: dirname(path), directory: ".", shown: dirname(path), isRemote: false },
    basename(path),
    [],
  );
  const block = file.allBlocks.find(({ header }) => header === `module.${name}`);
  if (!block || file.lockedBecause)
    throw new UserError(
      "call-not-editable",
      `tfmend cannot edit the call of module.${name} in ${relative(".", path)}.`,
      {
        help: file.lockedBecause ?? "Run the command again.",
      },
    );
  return {
    source: stringOf(block.argument("source") ?? "") ?? "",
    version: stringOf(block.argument("version") ?? ""),
    rewrite: async (source, version, comment) => {
      openUp(block);
      block.edit(setValue(block, ["source"], termOf(source)) ?? []);
      block.edit(
        (version === undefined ? unsetValue(block, ["version"]) : setValue(block, ["version"], termOf(version))) ?? [],
      );
      const at = memberOf(block.syntax, "source")?.start ?? 0;
      if (comment) block.edit([insert(at, `# ${comment}\n${indentAt(block.text, at)}`)]);
      await writeFiles([{ name: file.name, path, before: file.onDisk, after: file.result() }]);
    },
  };
}

/** A local `source` that leads from one folder to another. */
export function localSource(from: string, to: string): string {
  const path = relative(from, to).replaceAll(sep, "/");
  return isLocalSource(path) ? path : `./${path}`;
}
