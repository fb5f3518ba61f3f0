import { existsSync, realpathSync } from "node:fs";
import { delimiter, isAbsolute, join, relative, sep } from "node:path";
import { packageFile } from "../base/files/package-file.js";
import { shellQuote } from "../base/text/shell-quote.js";
import type { Assistant } from "./hook-protocol.js";

export interface HookCommand {
  readonly command: string;
  /** False where it holds a path that exists on this machine only. */
  readonly portable: boolean;
}

/** The line that starts this copy of tfmend. It avoids npx, which would add its own start-up to every command. */
export function hookCommand(assistant: Assistant, project: string): HookCommand {
  const bin = realpathSync(packageFile("bin", "tfmend.js"));
  const isBin = (path: string): boolean => existsSync(path) && realpathSync(path) === bin;
  const inProject = ["node_modules/tfmend/bin/tfmend.js", relative(project, bin)].find(
    (path) => !isAbsolute(path) && !path.startsWith(`..${sep}`) && isBin(join(project, path)),
  );
  // npm puts node_modules/.bin on the PATH only while it runs.
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .some((folder) => isAbsolute(folder) && !folder.includes("node_modules") && isBin(join(folder, "tfmend")));

  // Cursor starts a project's hooks in its root. Claude Code starts them wherever the assistant's shell is.
  const root = assistant === "claude" ? '"$CLAUDE_PROJECT_DIR"/' : "";
  const quoted = (path: string): string => shellQuote(path.replaceAll(sep, "/"));
  const outside = onPath ? "tfmend" : `node ${quoted(bin)}`;
  const start = inProject ? `node ${root}${quoted(inProject)}` : outside;
  // Claude Code lets the command through on any exit code but 2, such as the shell's 127 for a missing program.
  const command = assistant === "claude" ? `${start} guard || exit 2` : `${start} guard`;
  return { command, portable: onPath || inProject !== undefined };
}
