// Handles the ways in which HCP Terraform and Terraform Enterprise differ from a backend that only stores a file:
// - They run `terraform plan` remotely, so `verify` must plan a local copy of the state instead.
// - With a `cloud` block, `terraform state push` fails on an entry that the installed provider cannot read yet, such as
//   a cloudflare_record under v5. The push is then repeated from a folder without providers.
import { copyFile, mkdir, mkdtemp, readdir, realpath, symlink } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { chooseTarget } from "../analysis/open-inputs.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { openScratchFolder } from "../local-copy/scratch-folder.js";
import type { State } from "../state/state.js";
import { chooseCommand } from "../terraform/choose-command.js";
import { openTerraform, type Terraform, type TerraformResult } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { type InitialisedBackend, isHcpTerraform, readInitialisedBackend } from "./initialised-backend.js";

export const HCP_VARIABLES_WARNING =
  "Plans and imports run on this machine, without the variables and credentials that are stored in HCP Terraform.";
export const HCP_VARIABLES_HELP = "Put those variables in the `varFile` of tfmend.yaml, and export the credentials.";

/**
 * Returns the Terraform with which `verify`, after the push, plans the state that the backend holds now. Normally that
 * Terraform runs in the user's own folder. But a remote run of HCP Terraform cannot be saved or given a variable file.
 * So it then runs in a scratch folder, a temporary copy of the root module with `currentState` as its local state.
 */
export async function terraformForBackendPlan(
  workspace: Workspace,
  currentState: State,
  secrets: readonly string[],
): Promise<Terraform> {
  if (!isHcpTerraform(readInitialisedBackend(workspace))) return workspace.terraformOnBackend(secrets);
  const statePath = join(workspace.tempFolder, "current.tfstate");
  await writeAtomic(statePath, currentState.text);
  return openScratchFolder(workspace, { statePath, target: await chooseTarget(workspace), secrets });
}

/**
 * Returns true if a push failed before it sent anything, because Terraform could not render the state. With a `cloud`
 * block, `state push` first renders the state with the schemas of the installed providers. That fails for every entry
 * that the next apply has yet to move or upgrade.
 */
export function failedToRenderState({ type }: InitialisedBackend, { exitCode, stderr }: TerraformResult): boolean {
  // "error uploading" after the same words is a different failure, which comes after the rendering.
  return type === "cloud" && exitCode !== 0 && /Failed to persist state: (?!error uploading)/.test(stderr);
}

/**
 * Pushes from a mirror of the root module: a temporary folder of links to the user's files, with the same backend and
 * modules, but with no installed provider. Terraform then sends the state without rendering it, and still makes its
 * usual checks.
 */
export async function pushWithoutSchemas(
  workspace: Workspace,
  backend: InitialisedBackend,
  statePath: string,
  secrets: readonly string[],
): Promise<TerraformResult> {
  const workingDirectory = await realpath(workspace.workingDirectory);
  // The mirror repeats the whole path, as in TEMP/repo/edge, so that there is room for the folders above it.
  const mirror = join(await mkdtemp(join(workspace.tempFolder, "push-")), workingDirectory);
  const dataFolder = join(mirror, ".terraform");
  await mkdir(dataFolder, { recursive: true });
  await mirrorFolderAndParents(workingDirectory, mirror);
  // The new .terraform gets the backend's settings, the selected Terraform workspace and the modules.
  await copyFile(backend.path, join(dataFolder, "terraform.tfstate"));
  await writeAtomic(join(dataFolder, "environment"), backend.terraformWorkspace);
  await symlink(join(dirname(backend.path), "modules"), join(dataFolder, "modules"));

  const { terraform, varFiles } = workspace.environment.runner;
  const env = { ...workspace.relay.env, TF_DATA_DIR: dataFolder, TF_WORKSPACE: undefined, PWD: mirror };
  const command = chooseCommand(terraform, workingDirectory);
  return openTerraform({ command, cwd: mirror, env, secrets, varFiles }).run(["state", "push", statePath]);
}

/**
 * Fills `mirror` with a symbolic link to each item of `folder`, and does the same for their parents, so that a path
 * such as ../modules still works. `mirroredChild` is the subfolder that the mirror has already.
 */
async function mirrorFolderAndParents(folder: string, mirror: string, mirroredChild?: string): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  for (const name of names) {
    // The mirror has a .terraform of its own, and must not get .terraform.lock.hcl, which names the providers.
    if (name === mirroredChild || name.startsWith(".terraform")) continue;
    await symlink(join(folder, name), join(mirror, name));
  }
  const hasParent = dirname(folder) !== folder;
  if (hasParent) await mirrorFolderAndParents(dirname(folder), dirname(mirror), basename(folder));
}
