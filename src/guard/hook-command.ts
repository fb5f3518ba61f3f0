// `tfmend guard install` adds a hook to the settings of a code assistant, Cursor or Claude Code, which then runs
// `tfmend guard` before each shell command. This file builds the hook's command line, such as `tfmend guard || exit 2`.
import { existsSync, realpathSync } from "node:fs";
import { delimiter, isAbsolute, join, relative, sep } from "node:path";
import { packageFile } from "../base/files/package-file.js";
import { shellQuote } from "../base/text/shell-quote.js";
import type { Assistant } from "./hook-protocol.js";

export interface HookCommand {
  readonly command: string;
  /** This is false if the command has a path that exists only on this machine. */
  readonly portable: boolean;
}

/**
 * Returns the command that starts this copy of tfmend: by a path inside the project, or else from the PATH, or else by
 * an absolute path. `project` is the folder that holds the settings. npx is not used, because its start-up time would
 * be added to every command of the assistant.
 */
export function hookCommand(assistant: Assistant, project: string): HookCommand {
  const bin = realpathSync(packageFile("bin", "tfmend.js"));
  const pathInProject = findInProject(bin, project);
  const isOnPath = isOnSearchPath(bin);

  // Cursor starts a project's hooks in its root. Claude Code starts them in the current folder of the assistant's
  // shell.
  const projectPrefix = assistant === "claude" ? '"$CLAUDE_PROJECT_DIR"/' : "";
  let tfmend: string;
  if (pathInProject) tfmend = `node ${projectPrefix}${quotePath(pathInProject)}`;
  else if (isOnPath) tfmend = "tfmend";
  else tfmend = `node ${quotePath(bin)}`;

  // Claude Code lets the command through on any exit code but 2, such as the shell's 127 for a missing program.
  const command = assistant === "claude" ? `${tfmend} guard || exit 2` : `${tfmend} guard`;
  return { command, portable: isOnPath || pathInProject !== undefined };
}

/** Returns a relative path that leads from the project to `bin` without leaving the project, if there is one. */
function findInProject(bin: string, project: string): string | undefined {
  const candidates = ["node_modules/tfmend/bin/tfmend.js", relative(project, bin)];
  return candidates.find(
    (path) => !isAbsolute(path) && !path.startsWith(`..${sep}`) && leadsTo(join(project, path), bin),
  );
}

/** Whether `bin` is on the PATH as `tfmend`. node_modules/.bin does not count: npm adds that only while npm runs. */
function isOnSearchPath(bin: string): boolean {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.some(
    (folder) => isAbsolute(folder) && !folder.includes("node_modules") && leadsTo(join(folder, "tfmend"), bin),
  );
}

/** Whether a path is the file `realPath`, or a symbolic link to that file. */
function leadsTo(path: string, realPath: string): boolean {
  return existsSync(path) && realpathSync(path) === realPath;
}

function quotePath(path: string): string {
  return shellQuote(path.replaceAll(sep, "/"));
}
