// Where HCP Terraform and Terraform Enterprise differ from a backend that only stores a file.
import { copyFile, mkdir, mkdtemp, readdir, realpath, symlink } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { chooseTarget } from "../analysis/open-inputs.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { openShadow } from "../local-copy/shadow.js";
import type { State } from "../state/state.js";
import { chooseCommand } from "../terraform/choose-command.js";
import { openTerraform, type Outcome, type Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { type BackendStub, isHosted, readBackendStub } from "./backend-stub.js";

export const HOSTED_VARIABLES =
  "Plans and imports run on this machine, without the variables and credentials that are stored in HCP Terraform.";
export const HOSTED_VARIABLES_HELP = "Put those variables in the `varFile` of tfmend.yaml, and export the credentials.";

/** Terraform for a plan of what the backend holds now. A remote run cannot be saved or given a variable file, so a copy is planned. */
export async function openOnBackend(
  workspace: Workspace,
  current: State,
  secrets: readonly string[],
): Promise<Terraform> {
  if (!isHosted(readBackendStub(workspace))) return workspace.backend(secrets);
  const state = join(workspace.scratch, "current.tfstate");
  await writeAtomic(state, current.text);
  return openShadow(workspace, { state, target: await chooseTarget(workspace), secrets });
}

/**
 * Under a `cloud` block, `state push` first renders the state with the installed providers' schemas. That fails, before
 * anything is sent, for every entry that the next apply has yet to move or upgrade.
 */
export function failedToRender({ type }: BackendStub, { exitCode, stderr }: Outcome): boolean {
  return type === "cloud" && exitCode !== 0 && /Failed to persist state: (?!error uploading)/.test(stderr);
}

/**
 * Pushes from a mirror of the root module that has its backend and modules, but no provider. Terraform then sends the
 * state alone, with its usual checks.
 */
export async function pushWithoutSchemas(
  workspace: Workspace,
  stub: BackendStub,
  state: string,
  secrets: readonly string[],
): Promise<Outcome> {
  const home = await realpath(workspace.home);
  const cwd = join(await mkdtemp(join(workspace.scratch, "push-")), home);
  const data = join(cwd, ".terraform");
  await mkdir(data, { recursive: true });
  await linkAround(home, cwd);
  await copyFile(stub.path, join(data, "terraform.tfstate"));
  await writeAtomic(join(data, "environment"), stub.workspace);
  await symlink(join(dirname(stub.path), "modules"), join(data, "modules"));

  const { terraform, varFiles } = workspace.environment.runner;
  const env = { ...workspace.relay.env, TF_DATA_DIR: data, TF_WORKSPACE: undefined, PWD: cwd };
  const command = chooseCommand(terraform, home);
  return openTerraform({ command, cwd, env, secrets, varFiles }).run(["state", "push", state]);
}

/** Links what lies in a folder and in those above it, so that paths such as ../modules still lead where they did. */
async function linkAround(folder: string, mirror: string, child?: string): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  for (const name of names.filter((entry) => entry !== child && !entry.startsWith(".terraform")))
    await symlink(join(folder, name), join(mirror, name));
  if (dirname(folder) !== folder) await linkAround(dirname(folder), dirname(mirror), basename(folder));
}
