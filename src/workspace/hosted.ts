// Where HCP Terraform and Terraform Enterprise differ from a backend that only stores a file.
import { existsSync } from "node:fs";
import { copyFile, mkdir, mkdtemp, readdir, symlink } from "node:fs/promises";
import { join, resolve } from "node:path";
import { writeAtomic } from "../base/write-atomic.js";
import { chooseTarget } from "../analysis/open-inputs.js";
import type { State } from "../state/state.js";
import { chooseCommand } from "../terraform/choose-command.js";
import { openTerraform, type Outcome, type Terraform } from "../terraform/terraform.js";
import { isHosted, readBackendStub } from "./backend-stub.js";
import { openShadow } from "./shadow.js";
import type { Workspace } from "./workspace.js";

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
export function needsSchemalessPush(workspace: Workspace, { exitCode, stderr }: Outcome): boolean {
  const failedToRender = exitCode !== 0 && /Failed to persist state: (?!error uploading)/.test(stderr);
  return failedToRender && readBackendStub(workspace)?.type === "cloud";
}

/** Pushes from a folder that has the same backend and no provider. Terraform then sends the state alone, with its usual checks. */
export async function pushWithoutSchemas(
  workspace: Workspace,
  state: string,
  secrets: readonly string[],
): Promise<Outcome> {
  const { home, environment, scratch } = workspace;
  const stub = readBackendStub(workspace);
  const cwd = await mkdtemp(join(scratch, "push-"));
  const data = join(cwd, ".terraform");
  const names = (await readdir(home)).filter((name) => !/^\.(?:terraform|tfmend)/.test(name));
  for (const name of names) await symlink(resolve(home, name), join(cwd, name));
  await mkdir(data);
  if (stub) await copyFile(stub.path, join(data, "terraform.tfstate"));
  await writeAtomic(join(data, "environment"), stub?.workspace ?? "");

  const anchored = (word: string): string =>
    word.startsWith("../") && existsSync(resolve(home, word)) ? resolve(home, word) : word;
  const command = chooseCommand(environment.runner.terraform, home).map(anchored);
  const varFiles = environment.runner.varFiles.map(anchored);
  const env = { TF_DATA_DIR: data, TF_WORKSPACE: undefined, PWD: cwd };
  return openTerraform({ command, cwd, env, secrets, varFiles }).run(["state", "push", state]);
}
