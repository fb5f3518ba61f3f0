// The step `tfmend run`, which runs the scripts of the approved repair, such as 01-state-rm.sh, on the working copy of
// the state. It does not touch the backend. A journal in workspace.json lists the scripts that have finished, so if the
// second of three scripts fails, the next `tfmend run` skips the first.
import { rename } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { UserError } from "../base/user-error.js";
import type { Listener } from "../flow/listener.js";
import { type OutputOptions, runRepairScript } from "../local-copy/run-script.js";
import { openScratchFolder } from "../local-copy/scratch-folder.js";
import { isScript } from "../repair/procedure.js";
import { managedInstances, type State } from "../state/state.js";
import { readApprovedRepair } from "../workspace/approval.js";
import { checkEnvironmentOrder } from "../workspace/environment-order.js";
import type { RunJournal } from "../workspace/workspace-record.js";
import type { Workspace } from "../workspace/workspace.js";
import { readPulledSecrets } from "./secrets.js";

interface RunRepairOptions {
  /** The user's reason for going ahead of an earlier environment, from --override. */
  readonly override: string | undefined;
  /** False for --no-credentials-check, if the provider gets its API token in a way that tfmend cannot see. */
  readonly checksCredentials: boolean;
}

/** Runs the scripts in order. Each script can safely be run again, so an interrupted run can always be resumed. */
export async function runRepair(workspace: Workspace, options: RunRepairOptions, { say }: Listener): Promise<void> {
  workspace.refuseIfPushed();
  const secrets = await readPulledSecrets(workspace);
  const { repair, files, digest } = await readApprovedRepair(workspace);
  await checkEnvironmentOrder(workspace, "run", options.override);
  const pulled = await workspace.readPulled();

  say("Checking the credentials, Terraform and the provider.");
  const { service, source } = workspace.pack;
  if (options.checksCredentials) await service?.confirmCredentials(managedInstances(pulled, source));
  // A scratch folder is a temporary copy of the root module. This one is not used. It is built only to fail early if
  // `terraform init` fails, if the wrong provider is installed, or if the user's script around Terraform would use the
  // real backend.
  await openScratchFolder(workspace, { statePath: workspace.pulledPath, target: repair.target, secrets });

  let journal = await resumeOrStartJournal(workspace, digest, pulled);
  const indentedOutput: OutputOptions = {
    secrets,
    say: (line) => {
      say(`  ${line}`);
    },
  };
  const scripts = [...files.keys()].filter(isScript).sort();
  for (const [index, name] of scripts.entries()) {
    const isDone = journal.done.includes(name);
    say(`[${index + 1}/${scripts.length}] ${name}${isDone ? " is done already." : ""}`);
    if (isDone) continue;
    // Someone could edit a script during a long import, so the approval is checked again before each one.
    await readApprovedRepair(workspace);
    const scriptPath = join(workspace.repairFolder, name);
    const hasSucceeded = await runRepairScript(workspace, scriptPath, workspace.workingCopyPath, indentedOutput);
    if (!hasSucceeded) {
      throw new UserError("script-failed", `${name} failed. The backend and the pulled state are untouched.`, {
        help: `Fix the cause, then \`${workspace.commandLine("run")}\` resumes where it stopped.`,
      });
    }
    journal = { ...journal, done: [...journal.done, name], copy: await workspace.hashWorkingCopy() };
    await workspace.update({ journal });
  }
  await workspace.update({ journal: { ...journal, finished: true } });
}

/**
 * Returns the journal of the earlier run if that run had the same repair (the same `digest`), and the working copy is
 * as the last finished script left it. Otherwise it starts an empty journal, so that all scripts run.
 */
async function resumeOrStartJournal(workspace: Workspace, digest: string, pulled: State): Promise<RunJournal> {
  const earlierJournal = workspace.progress.journal;
  const pulledHash = workspace.progress.pulled.sha256;
  let copyHash = await workspace.hashWorkingCopy();
  const isSameRepair = earlierJournal?.digest === digest;
  if (isSameRepair && earlierJournal.copy === copyHash) return earlierJournal;

  // If the copy was edited by another repair or by hand, it is kept as displaced.tfstate, and this repair starts from
  // the pulled state. If this same repair edited it, a script stopped midway. The copy then stays, and the earlier
  // scripts find their work done when they run again. The hash is "" if there is no copy.
  const hasWorkingCopy = copyHash !== "";
  const isEditedByOtherWork = !isSameRepair && copyHash !== pulledHash;
  if (!hasWorkingCopy || isEditedByOtherWork) {
    if (hasWorkingCopy) await rename(workspace.workingCopyPath, join(workspace.folder, "displaced.tfstate"));
    await writeAtomic(workspace.workingCopyPath, pulled.text);
    copyHash = pulledHash;
  }
  const journal = { digest, done: [], copy: copyHash, finished: false };
  await workspace.update({ journal, verification: undefined });
  return journal;
}
