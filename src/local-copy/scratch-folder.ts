// A scratch folder is a temporary copy of the root module whose backend is a local file. Terraform can plan and import
// there without touching the user's files or the real backend. The bash function `enter_scratch_folder` builds it.
import { existsSync } from "node:fs";
import { lstat, mkdir, mkdtemp, readdir, readFile, realpath, rm, symlink, unlink, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { packageFile } from "../base/files/package-file.js";
import { UserError } from "../base/user-error.js";
import { withoutBlocks } from "../hcl/without-blocks.js";
import {
  bashAssignment,
  bashWords,
  providerSettings,
  readTemplate,
  SCRATCH_FOLDER_TEMPLATES,
  terraformCommands,
} from "../repair/bash.js";
import { openTerraform, quoteOutput, type Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { runBash } from "./run-script.js";

interface ScratchFolderOptions {
  /** The state file to start from. Terraform works on a copy of it. */
  readonly statePath: string;
  /** The provider release that must be installed, such as "5.22.0". */
  readonly target: string;
  /** These values are masked in Terraform's output. */
  readonly secrets: readonly string[];
  /** HCL to add to the root module, such as `moved` and `import` blocks. */
  readonly extraBlocks?: string | undefined;
  /** Files to replace in the scratch folder. `name` is relative to the root module, and `after` is the new text. */
  readonly edits?: readonly { readonly name: string; readonly after: string }[];
}

/**
 * Builds a scratch folder, and returns a Terraform that runs in it. The repair's import script builds its folder with
 * the same bash code, so this also makes that script's checks of the configuration, the wrapper and the provider.
 */
export async function openScratchFolder(
  workspace: Workspace,
  { statePath, target, secrets, extraBlocks, edits = [] }: ScratchFolderOptions,
): Promise<Terraform> {
  refuseMissingVarFile(workspace);
  const scratchFolder = await mkdtemp(join(workspace.tempFolder, "scratch-"));
  const script = renderSetupScript(workspace, scratchFolder, target);
  const lines: string[] = [];
  const say = (line: string): void => {
    lines.push(line);
  };
  const hasSucceeded = await runBash(workspace, ["-c", script, resolve(statePath)], { secrets, say });
  if (!hasSucceeded) throw setupError(lines);

  const setupResult = await readFile(join(scratchFolder, "entered"), "utf8");
  const [cwd = "", ...command] = setupResult.split("\0").slice(0, -1);
  if (extraBlocks) await writeFile(join(cwd, "zzzz_tfmend_moved.tf"), extraBlocks);
  for (const { name, after } of edits) await writeInScratchFolder(scratchFolder, resolve(cwd, name), after);
  return openTerraform({
    command,
    cwd,
    env: {
      ...workspace.relay.env,
      TF_DATA_DIR: join(cwd, ".terraform"),
      TF_WORKSPACE: undefined,
      PWD: cwd,
      ...encryptionVariables(),
    },
    secrets,
    varFiles: workspace.environment.runner.varFiles,
  });
}

function refuseMissingVarFile({ environment, workingDirectory }: Workspace): void {
  const missingFile = environment.runner.varFiles.find((file) => !existsSync(resolve(workingDirectory, file)));
  if (!missingFile) return;
  throw new UserError("no-var-file", `The variable file ${missingFile} does not exist.`, {
    help: "Correct `varFile` in tfmend.yaml.",
  });
}

/**
 * Returns a bash script that fills the scratch folder, and copies the state file `$0` into it. The script then writes
 * the file `entered`: the path of the copied root module and the words of the Terraform command, each ended by NUL.
 */
function renderSetupScript(workspace: Workspace, scratchFolder: string, target: string): string {
  const { runner } = workspace.environment;
  const terraformWorkspace = workspace.progressIfPulled?.pulled.workspace ?? runner.workspace ?? "";
  const varFileFlags = runner.varFiles.map((file) => `-var-file=${file}`);
  return [
    "set -euo pipefail",
    bashAssignment("work", scratchFolder),
    bashAssignment("workspace", terraformWorkspace),
    bashAssignment("state_tool", packageFile("dist", "state-tool.mjs")),
    providerSettings(workspace.pack, target),
    terraformCommands(runner),
    ...["base", ...SCRATCH_FOLDER_TEMPLATES].map(readTemplate),
    "need_terraform",
    `enter_scratch_folder ${bashWords(varFileFlags)}`,
    'cp "$0" "$local_backend_state"',
    'printf "%s\\0" "$PWD" "${wrapper[@]}" >"$work/entered"',
  ].join("\n");
}

/** Builds an error from the output of the failed script, which reports a problem as `error: ...` and `help: ...`. */
function setupError(lines: readonly string[]): UserError {
  const lastTextAfter = (prefix: string): string | undefined =>
    lines.findLast((line) => line.startsWith(prefix))?.slice(prefix.length);
  const problem = lastTextAfter("error: ") ?? "Terraform could not be set up on the copy.";
  const help = lastTextAfter("help: ") ?? "Fix the cause, and try again.";
  const otherLines = lines.filter((line) => !/^(?:error|help): /.test(line));
  return new UserError("shadow-failed", `${problem}${quoteOutput(otherLines.join("\n"))}`, { help });
}

/**
 * Writes a file without changing the user's own. Most of a scratch folder is symbolic links to the user's files, so
 * each linked folder on the path, such as `modules`, first becomes a real folder that holds a link for each item.
 */
async function writeInScratchFolder(scratchFolder: string, path: string, text: string): Promise<void> {
  let folder = resolve(scratchFolder);
  const folderNames = relative(folder, dirname(path)).split(sep);
  if (folderNames.includes("..")) throw new Error("An edit lies outside the scratch folder.");
  for (const name of folderNames) {
    folder = join(folder, name);
    if ((await lstat(folder)).isSymbolicLink()) await replaceLinkWithFolder(folder);
  }
  await rm(path, { force: true });
  await writeFile(path, text);
}

async function replaceLinkWithFolder(link: string): Promise<void> {
  const linkedFolder = await realpath(link);
  await unlink(link);
  await mkdir(link);
  for (const name of await readdir(linkedFolder)) await symlink(join(linkedFolder, name), join(link, name));
}

/**
 * Returns OpenTofu's encryption variables as the setup script leaves them, with encryption off for the state and the
 * plan. They are computed again here, and not passed in the file `entered`, because they hold keys.
 */
function encryptionVariables(): Record<string, string> {
  const { TF_ENCRYPTION: encryption } = process.env;
  if (!encryption) return {};
  return { TF_ENCRYPTION: withoutBlocks(encryption, [["state"], ["plan"]]).trim(), TFMEND_ENCRYPTION: encryption };
}
