// Reads and writes the state in the real backend, with `terraform state pull` and `terraform state push`. Only
// `tfmend push` and `tfmend rollback` write. Each write is read back and compared, because Terraform's exit code does
// not always say whether the state arrived.
import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { UserError } from "../base/user-error.js";
import { contentHash, withSerial } from "../state/compare-states.js";
import { parseState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { quoteOutput, type TerraformResult } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { helpForFailedPull, helpForFailedPush, LEFTOVER_LOCK_HELP } from "./backend-help.js";
import { refuseBackendOfOtherEnvironment } from "./check-backend.js";
import { failedToRenderState, pushWithoutSchemas } from "./hcp-terraform.js";
import { readInitialisedBackend } from "./initialised-backend.js";

/** Returns the state that the backend holds now. Throws if it holds none, or belongs to another environment. */
export async function readBackend(workspace: Workspace): Promise<State> {
  const { exitCode, stdout, stderr } = await workspace.terraformOnBackend().run(["state", "pull"]);
  // For a backend without a state, the pull succeeds but prints no lineage.
  const hasState = exitCode === 0 && stdout.includes('"lineage"');
  const state = hasState ? parseState(stdout, "The output of `terraform state pull`") : undefined;
  // This check comes after the pull, because the user's script around Terraform may run `terraform init` as part of the
  // pull. It comes before the exit code is looked at, because the wrong backend also explains a pull that was denied.
  await refuseBackendOfOtherEnvironment(workspace, state?.lineage);
  if (exitCode !== 0) {
    const message = `\`terraform state pull\` failed with exit code ${exitCode}.${quoteOutput(stderr)}`;
    throw new UserError("terraform-failed", message, { help: helpForFailedPull(stderr) });
  }
  if (state?.lineage) return state;
  throw new UserError("backend-empty", "The backend holds no state here.", {
    help: "Run tfmend in the root module, with the right backend and workspace selected.",
  });
}

export interface WriteBackendOptions {
  /** These values are masked in Terraform's output. */
  readonly secrets: readonly string[];
  readonly warn?: (message: string) => void;
}

/**
 * Writes `newState` over `currentState`, which the caller has just read from the backend. Returns the state as it is
 * read back afterwards.
 *
 * The new serial is exactly one higher than the current serial: 13 for 12. So if anyone else has written in between,
 * Terraform itself refuses the push, under the backend's lock. tfmend never passes -force.
 */
export async function writeBackend(
  workspace: Workspace,
  newState: State,
  currentState: State,
  { secrets, warn }: WriteBackendOptions,
): Promise<State> {
  const statePath = join(workspace.tempFolder, "outgoing.tfstate");
  await writeAtomic(statePath, withCheckedSerial(newState, currentState.serial + 1));

  const { exitCode, stderr } = await pushStateFile(workspace, statePath, secrets);
  const stateReadBack = await readBackAfterPush(workspace, stderr);
  // A backend may store a higher serial than it was given, so the content is compared, and not the exact serial.
  const hasNewContent = contentHash(stateReadBack) === contentHash(newState);
  // Terraform can fail after it has written the state, as when it cannot release the lock.
  const wasWritten = exitCode === 0 || stateReadBack.serial > currentState.serial;
  if (hasNewContent && wasWritten) {
    if (/releasing the state lock/i.test(stderr)) warn?.(`The state is written. ${LEFTOVER_LOCK_HELP}`);
    return stateReadBack;
  }
  if (exitCode === 0) {
    throw new UserError(
      "read-back-differs",
      "The push succeeded, but the backend now holds something else: someone has written since.",
      { help: `Stop all runs and find out who. The pulled state is safe in ${workspace.pulledPath}.` },
    );
  }
  throw new UserError("push-refused", `Terraform refused the push, and wrote nothing.${quoteOutput(stderr)}`, {
    help: helpForFailedPush(stderr),
  });
}

/** Returns the text of a state with another serial. Throws unless the serial is all that has changed. */
function withCheckedSerial(state: State, serial: number): string {
  const text = withSerial(state, serial);
  const edited = parseState(text);
  if (edited.serial === serial && contentHash(edited) === contentHash(state)) return text;
  throw new UserError("serial-not-set", "The state is not laid out as Terraform writes it. Nothing was written.", {
    help: "Pull it again.",
  });
}

/**
 * Runs `terraform state push`. With HCP Terraform, that can fail because Terraform first renders the state with the
 * installed providers' schemas. The push is then repeated from a folder that has no provider installed.
 */
async function pushStateFile(
  workspace: Workspace,
  statePath: string,
  secrets: readonly string[],
): Promise<TerraformResult> {
  const result = await workspace.terraformOnBackend(secrets).run(["state", "push", statePath]);
  const backend = readInitialisedBackend(workspace);
  if (backend && failedToRenderState(backend, result))
    return pushWithoutSchemas(workspace, backend, statePath, secrets);
  return result;
}

async function readBackAfterPush(workspace: Workspace, pushErrors: string): Promise<State> {
  try {
    return await readBackend(workspace);
  } catch (cause) {
    if (!(cause instanceof UserError)) throw cause;
    const output = quoteOutput(pushErrors, 12);
    throw new UserError(
      "write-unconfirmed",
      `The backend could not be read back, so it holds either the state from before or the whole new one.${output}\n${cause.message}`,
      {
        help: `Both are safe in ${workspace.folder}. Once the backend answers, run the same command again: it finds out which, and finishes. ${LEFTOVER_LOCK_HELP}`,
        cause,
      },
    );
  }
}
