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
  const piece = file.everyPiece.find(({ header }) => header === `module.${name}`);
  if (!piece || file.lockedBecause)
    throw new UserError(
      "call-not-editable",
      `tfmend cannot edit the call of module.${name} in ${relative(".", path)}.`,
      {
        help: file.lockedBecause ?? "Run the command again.",
      },
    );
  return {
    source: stringOf(piece.argument("source") ?? "") ?? "",
    version: stringOf(piece.argument("version") ?? ""),
    rewrite: async (source, version, comment) => {
      openUp(piece);
      piece.edit(setValue(piece, ["source"], termOf(source)) ?? []);
      piece.edit(
        (version === undefined ? unsetValue(piece, ["version"]) : setValue(piece, ["version"], termOf(version))) ?? [],
      );
      const at = memberOf(piece.block, "source")?.start ?? 0;
      if (comment) piece.edit([insert(at, `# ${comment}\n${indentAt(piece.text, at)}`)]);
      await writeFiles([{ name: file.name, path, before: file.onDisk, after: file.result() }]);
    },
  };
}

/** A local `source` that leads from one folder to another. */
export function localSource(from: string, to: string): string {
  const path = relative(from, to).replaceAll(sep, "/");
  return isLocalSource(path) ? path : `./${path}`;
}
