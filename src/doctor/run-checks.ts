import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { readBackend } from "../backend/backend.js";
import type { Check } from "../base/check.js";
import { UserError } from "../base/user-error.js";
import { lockedProvider } from "../configuration/read-lock-file.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { describeEnvironment, type Environment } from "../settings/environment.js";
import { managedInstances, type State } from "../state/state.js";
import { chooseEnvironment } from "../workspace/choose-environment.js";
import { type Place, Workspace } from "../workspace/workspace.js";
import { checkBackend } from "./check-backend.js";
import { checkStartingPoint, checkTargetInstalled } from "./check-provider.js";
import { checkRelay } from "./check-relay.js";
import { checkRepository } from "./check-repository.js";
import { checkTerraform } from "./check-terraform.js";

/** Every check before an upgrade. One that fails does not stop the others, and none of them writes. */
export async function runDoctorChecks(
  { root, settings, pack }: Omit<Place, "environment">,
  /** The environment to look for, or the one that is known already. */
  asked: string | undefined | Environment,
): Promise<Check[]> {
  const checks: Check[] = [];
  const attempt = async <Result>(
    name: string,
    status: Check["status"],
    work: () => Promise<Result>,
  ): Promise<Result | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      checks.push({
        name,
        status: error.code === "wrong-backend" ? "problem" : status,
        message: error.message,
        help: error.help,
      });
      return undefined;
    }
  };

  const environment = await attempt("environment", "problem", async () =>
    typeof asked === "object" ? asked : chooseEnvironment(root, settings, asked),
  );
  if (environment?.runner.environment)
    checks.push({ name: "environment", status: "ok", message: `You are in ${environment.name}.` });
  const workspace = await Workspace.look({
    root,
    settings,
    pack,
    environment: environment ?? describeEnvironment(settings),
  });
  const state: State | undefined =
    environment &&
    (await attempt("state", "warning", () =>
      workspace.record.round ? workspace.readPulled() : readBackend(workspace),
    ));
  const playbook = await openPlaybook(workspace);
  const secrets = hiddenTexts(state?.instances ?? [], playbook);
  const locked = (await attempt("provider", "problem", () => lockedProvider(workspace.root, pack.source)))?.version;
  const target = await chooseTarget(workspace);
  const instances = state && managedInstances(state, pack.source);
  const { releases, service } = pack;

  checks.push(...checkBackend(workspace));
  checks.push(...((await attempt("terraform", "problem", () => checkTerraform(workspace.backend(secrets)))) ?? []));
  if (releases) checks.push(checkStartingPoint(releases, { locked, target }, instances));
  checks.push(checkTargetInstalled(workspace, locked, target));
  checks.push(...(await checkRepository(workspace.root)));
  checks.push(...(await checkRelay(workspace.root, state, playbook)));
  if (service) checks.push(...((await attempt("token", "problem", () => service.examine(instances, playbook))) ?? []));
  return checks;
}
