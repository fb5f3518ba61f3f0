// A scratch folder is a temporary root module whose backend is a local file. `plan`, `run` and `verify` use one, so
// that Terraform can plan and import without touching the user's files or the real backend.
//
// The files directly in the root module are copied. Its subfolders, and everything beside the folders above it, are
// symbolic links to the user's own. For the root module /repo/edge:
//
//   SCRATCH/tree/repo/edge/main.tf   a copy
//   SCRATCH/tree/repo/edge/modules   a link to /repo/edge/modules
//   SCRATCH/tree/repo/shared         a link to /repo/shared, so that `source = "../shared"` still works
//
// The bash function `enter_scratch_folder`, in templates/scratch-folder.bash, builds the folder. This file runs it.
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

/** Each .tf file that tfmend adds starts with `zzzz_tfmend_`, so that it takes the name of none of the user's files. */
const EXTRA_BLOCKS_FILE = "zzzz_tfmend_moved.tf";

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
 * Builds a scratch folder, and returns a Terraform that runs in it. Throws if `terraform init` fails there, or if the
 * installed provider is not the target. Also throws if the user's wrapper, a script such as ./tf.sh that they run in
 * place of `terraform`, does not read the local state, since it might then write to the real backend.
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
  // With `bash -c SCRIPT ARGUMENT`, the argument becomes `$0`.
  const hasSucceeded = await runBash(workspace, ["-c", script, resolve(statePath)], { secrets, say });
  if (!hasSucceeded) throw setupError(lines);

  const setupResult = await readFile(join(scratchFolder, "entered"), "utf8");
  // Each item ends with NUL, so the last piece of the split is empty.
  const [cwd = "", ...command] = setupResult.split("\0").slice(0, -1);
  if (extraBlocks) await writeFile(join(cwd, EXTRA_BLOCKS_FILE), extraBlocks);
  for (const { name, after } of edits) await writeInScratchFolder(scratchFolder, resolve(cwd, name), after);
  return openTerraform({
    command,
    cwd,
    env: {
      ...workspace.relay.env,
      TF_DATA_DIR: join(cwd, ".terraform"),
      // This unsets the variable. The script has selected the Terraform workspace in the new .terraform.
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
 * Returns a bash script that fills the scratch folder, and copies the state file `$0` to the local backend. The script
 * reports back in the file `entered`: first the folder in which to run Terraform, then the words of the command that
 * runs it (the bash array `wrapper`, such as ./tf.sh), each ended by NUL.
 */
function renderSetupScript(workspace: Workspace, scratchFolder: string, target: string): string {
  const { runner } = workspace.environment;
  // With "", the script takes the Terraform workspace that is selected in the user's folder.
  const terraformWorkspace = workspace.progressIfPulled?.pulled.workspace ?? runner.workspace ?? "";
  const varFileFlags = runner.varFiles.map((file) => `-var-file=${file}`);
  return [
    "set -euo pipefail",
    // The templates read these variables. `work` is the folder to build in, and `state_tool` is a helper that they run.
    bashAssignment("work", scratchFolder),
    bashAssignment("workspace", terraformWorkspace),
    bashAssignment("state_tool", packageFile("dist", "state-tool.mjs")),
    providerSettings(workspace.pack, target),
    terraformCommands(runner),
    ...["base", ...SCRATCH_FOLDER_TEMPLATES].map(readTemplate),
    // This finds the Terraform or OpenTofu program behind the user's command.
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
 * Writes a file in the scratch folder. A write through a link would change the user's own file. So each linked folder
 * on the path, such as `modules`, first becomes a real folder with a link for each item. The link to the file itself is
 * then deleted, and a real file takes its place.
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
 * Returns the variables for a user who sets OpenTofu's state encryption in TF_ENCRYPTION:
 * - TF_ENCRYPTION loses its `state` and `plan` blocks, because the local state is not encrypted and tfmend must be able
 *   to read the Terraform plan.
 * - TFMEND_ENCRYPTION keeps the original value. Terragrunt gets that back, to read the outputs of its dependencies.
 *
 * The setup script computes the same values, but they hold keys, so they are not passed in the file `entered`.
 */
function encryptionVariables(): Record<string, string> {
  const { TF_ENCRYPTION: encryption } = process.env;
  if (!encryption) return {};
  return { TF_ENCRYPTION: withoutBlocks(encryption, [["state"], ["plan"]]).trim(), TFMEND_ENCRYPTION: encryption };
}
