// `tfmend doctor`, which is also the first step of `tfmend upgrade`, looks for whatever would stop an upgrade or make
// it unsafe. This file runs its checks: the environment, the state, the backend, Terraform, the provider, the
// repository, the relay and the API token. Each result is a `Check`, such as `{ name: "fmt", status: "ok", message:
// "The configuration is formatted." }`.
import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { readBackend } from "../backend/backend.js";
import type { Check } from "../base/check.js";
import { UserError } from "../base/user-error.js";
import { lockedProvider } from "../configuration/read-lock-file.js";
import { textsToMask } from "../playbook/secrets.js";
import { type Environment, environmentFromSettings } from "../settings/environment.js";
import { managedInstances, type State } from "../state/state.js";
import { chooseEnvironment } from "../workspace/choose-environment.js";
import { type Project, Workspace } from "../workspace/workspace.js";
import { checkBackend } from "./check-backend.js";
import { checkStartingPoint, checkTargetInstalled } from "./check-provider.js";
import { checkRelay } from "./check-relay.js";
import { checkRepository } from "./check-repository.js";
import { checkTerraform } from "./check-terraform.js";

/**
 * Runs every check of `tfmend doctor`. A check that fails does not stop the others, and no check writes anything.
 * `environmentOrName` is the environment if the caller knows it already, and otherwise the value of --env.
 */
export async function runDoctorChecks(
  { root, settings, pack }: Omit<Project, "environment">,
  environmentOrName: Environment | string | undefined,
): Promise<Check[]> {
  const checks: Check[] = [];
  /** Returns the result of `work`. If that throws a `UserError`, it adds a failed check and returns undefined. */
  const tryOrReport = async <Result>(
    name: string,
    statusOnFailure: Check["status"],
    work: () => Promise<Result>,
  ): Promise<Result | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // A state that cannot be read is only a warning, but the backend of another environment is always a problem.
      const status = error.code === "wrong-backend" ? "problem" : statusOnFailure;
      checks.push({ name, status, message: error.message, help: error.help });
      return undefined;
    }
  };

  const environment = await tryOrReport("environment", "problem", async () =>
    typeof environmentOrName === "object" ? environmentOrName : chooseEnvironment(root, settings, environmentOrName),
  );
  // `runner.environment` is undefined if tfmend.yaml lists no environments, and there is then nothing to report.
  if (environment?.runner.environment)
    checks.push({ name: "environment", status: "ok", message: `You are in ${environment.name}.` });
  const workspace = await Workspace.openReadOnly({
    root,
    settings,
    pack,
    // If the environment is not known, the other checks go on with the settings at the top of tfmend.yaml.
    environment: environment ?? environmentFromSettings(settings),
  });
  const state = environment && (await tryOrReport("state", "warning", () => readPulledOrBackend(workspace)));
  const playbook = await openPlaybook(workspace);
  const secrets = textsToMask(state?.instances ?? [], playbook);
  const lockFileEntry = await tryOrReport("provider", "problem", () => lockedProvider(workspace.root, pack.source));
  const locked = lockFileEntry?.version;
  const target = await chooseTarget(workspace);
  const instances = state && managedInstances(state, pack.source);
  // tfmend has measurements (`releases`) and an API client (`service`) only for a provider that it has a pack for.
  const { releases, service } = pack;

  checks.push(...checkBackend(workspace));
  const terraformChecks = await tryOrReport("terraform", "problem", () =>
    checkTerraform(workspace.terraformOnBackend(secrets)),
  );
  if (terraformChecks) checks.push(...terraformChecks);
  if (releases) checks.push(checkStartingPoint(releases, { locked, target }, instances));
  checks.push(checkTargetInstalled(workspace, locked, target));
  checks.push(...(await checkRepository(workspace.root)));
  checks.push(...(await checkRelay(workspace.root, state, playbook)));
  if (service) {
    const tokenChecks = await tryOrReport("token", "problem", () => service.checkAccess(instances, playbook));
    if (tokenChecks) checks.push(...tokenChecks);
  }
  return checks;
}

/** Reads the pulled state if there has been a pull, and otherwise the backend's state. */
function readPulledOrBackend(workspace: Workspace): Promise<State> {
  // `round` is the progress since the last pull.
  return workspace.record.round ? workspace.readPulled() : readBackend(workspace);
}
