import { rename } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { UserError } from "../base/user-error.js";
import type { Listener } from "../flow/listener.js";
import { type Output, runScript } from "../local-copy/run-script.js";
import { openShadow } from "../local-copy/shadow.js";
import { isScript } from "../repair/procedure.js";
import { managedInstances, type State } from "../state/state.js";
import { approvedRepair } from "../workspace/approval.js";
import { checkOrder } from "../workspace/order.js";
import type { UpgradeProgress } from "../workspace/record.js";
import type { Workspace } from "../workspace/workspace.js";
import { secretsIn } from "./secrets.js";

interface RunChoices {
  readonly override: string | undefined;
  readonly checksCredentials: boolean;
}

/** Runs the approved scripts on the working copy. Each of them can be run again, so it resumes wherever it stopped. */
export async function runRepair(workspace: Workspace, options: RunChoices, { say }: Listener): Promise<void> {
  workspace.refuseIfPushed();
  const secrets = await secretsIn(workspace);
  const { repair, files, digest } = await approvedRepair(workspace);
  await checkOrder(workspace, "run", options.override);
  const pulled = await workspace.readPulled();

  say("Checking the credentials, Terraform and the provider.");
  const { service, source } = workspace.pack;
  if (options.checksCredentials) await service?.confirmCredentials(managedInstances(pulled, source));
  await openShadow(workspace, { state: workspace.pulledPath, target: repair.target, secrets });

  let journal = await openJournal(workspace, digest, pulled);
  const output: Output = {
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
    // A long import leaves time for an edit, so the approval is checked before each script.
    await approvedRepair(workspace);
    const hasWorked = await runScript(workspace, join(workspace.repairFolder, name), workspace.copyPath, output);
    if (!hasWorked) {
      throw new UserError("script-failed", `${name} failed. The backend and the pulled state are untouched.`, {
        help: `Mend the cause, then \`${workspace.command("run")}\` resumes where it stopped.`,
      });
    }
    journal = { ...journal, done: [...journal.done, name], copy: await workspace.copyHash() };
    await workspace.update({ journal });
  }
  await workspace.update({ journal: { ...journal, finished: true } });
}

/** Another repair starts from the pulled state again. The copy that it displaces is kept beside it. */
async function openJournal(
  workspace: Workspace,
  digest: string,
  pulled: State,
): Promise<NonNullable<UpgradeProgress["journal"]>> {
  const {
    journal: earlier,
    pulled: { sha256: pulledHash },
  } = workspace.progress;
  let copy = await workspace.copyHash();
  if (earlier?.digest === digest && earlier.copy === copy) return earlier;
  if (copy === "" || (earlier?.digest !== digest && copy !== pulledHash)) {
    if (copy) await rename(workspace.copyPath, join(workspace.folder, "displaced.tfstate"));
    await writeAtomic(workspace.copyPath, pulled.text);
    copy = pulledHash;
  }
  // A script stopped midway. Those before it find their work done, and say so.
  const journal = { digest, done: [], copy, finished: false };
  await workspace.update({ journal, verification: undefined });
  return journal;
}
