import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { UserError } from "../base/user-error.js";
import { contentHash, withSerial } from "../state/compare-states.js";
import { parseState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { type Outcome, quoteOutput } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { LEFT_LOCK, pullHelp, pushHelp } from "./backend-help.js";
import { readBackendStub } from "./backend-stub.js";
import { refuseWrongBackend } from "./check-backend.js";
import { failedToRender, pushWithoutSchemas } from "./hosted.js";

export async function readBackend(workspace: Workspace): Promise<State> {
  const { exitCode, stdout, stderr } = await workspace.backend().run(["state", "pull"]);
  const hasState = exitCode === 0 && stdout.includes('"lineage"');
  const state = hasState ? parseState(stdout, "The output of `terraform state pull`") : undefined;
  // This comes after the pull, since a wrapper may initialise the folder on its way. It also explains a denied one.
  await refuseWrongBackend(workspace, state?.lineage);
  if (exitCode !== 0) {
    const message = `\`terraform state pull\` failed with exit code ${exitCode}.${quoteOutput(stderr)}`;
    throw new UserError("terraform-failed", message, { help: pullHelp(stderr) });
  }
  if (state?.lineage) return state;
  throw new UserError("backend-empty", "The backend holds no state here.", {
    help: "Run tfmend in the root module, with the right backend and workspace selected.",
  });
}

export interface Reporting {
  /** Values to mask. */
  readonly secrets: readonly string[];
  readonly warn?: (message: string) => void;
}

/**
 * Writes a state over the one that was just read, and reads it back. Its serial is exactly one higher, so Terraform
 * itself refuses, under the backend's lock, if anyone has written since. Nothing here ever passes -force.
 */
export async function writeBackend(
  workspace: Workspace,
  state: State,
  over: State,
  { secrets, warn }: Reporting,
): Promise<State> {
  const path = join(workspace.scratch, "outgoing.tfstate");
  const text = withSerial(state, over.serial + 1);
  const outgoing = parseState(text);
  if (outgoing.serial !== over.serial + 1 || contentHash(outgoing) !== contentHash(state)) {
    throw new UserError("serial-not-set", "The state is not laid out as Terraform writes it. Nothing was written.", {
      help: "Pull it again.",
    });
  }
  await writeAtomic(path, text);

  const { exitCode, stderr } = await pushFile(workspace, path, secrets);
  const stored = await readBack(workspace, stderr);
  // A backend may store a higher serial than it was given, so the content decides.
  if (contentHash(stored) === contentHash(state) && (exitCode === 0 || stored.serial > over.serial)) {
    if (/releasing the state lock/i.test(stderr)) warn?.(`The state is written. ${LEFT_LOCK}`);
    return stored;
  }
  if (exitCode === 0) {
    throw new UserError(
      "read-back-differs",
      "The push succeeded, but the backend now holds something else: someone has written since.",
      {
        help: `Stop all runs and find out who. The pulled state is safe in ${workspace.pulledPath}.`,
      },
    );
  }
  throw new UserError("push-refused", `Terraform refused the push, and wrote nothing.${quoteOutput(stderr)}`, {
    help: pushHelp(stderr),
  });
}

async function pushFile(workspace: Workspace, path: string, secrets: readonly string[]): Promise<Outcome> {
  const outcome = await workspace.backend(secrets).run(["state", "push", path]);
  const stub = readBackendStub(workspace);
  return stub && failedToRender(stub, outcome) ? pushWithoutSchemas(workspace, stub, path, secrets) : outcome;
}

async function readBack(workspace: Workspace, pushErrors: string): Promise<State> {
  try {
    return await readBackend(workspace);
  } catch (cause) {
    if (!(cause instanceof UserError)) throw cause;
    const output = quoteOutput(pushErrors, 12);
    throw new UserError(
      "write-unconfirmed",
      `The backend could not be read back, so it holds either the state from before or the whole new one.${output}\n${cause.message}`,
      {
        help: `Both are safe in ${workspace.folder}. Once the backend answers, run the same command again: it finds out which, and finishes. ${LEFT_LOCK}`,
        cause,
      },
    );
  }
}
