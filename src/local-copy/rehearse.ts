import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import { patternOf } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import { importBlock } from "../repair/hcl.js";
import { isScript } from "../repair/procedure.js";
import { type RepairFiles, writeRepair } from "../repair/repair-files.js";
import { stepsOf } from "../repair/repair.js";
import type { Plan } from "../terraform-plan/plan.js";
import { quoteOutput, type Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { makePlan } from "./make-plan.js";
import { type Output, runScript } from "./run-script.js";
import { openShadow } from "./shadow.js";

interface Rehearsal extends Output {
  readonly workspace: Workspace;
  readonly draft: RepairFiles;
  /** Where the draft's files and the scratch copy are. */
  readonly folder: string;
  readonly state: string;
}

/**
 * Tries a draft repair on a scratch copy, and plans the result, to learn what Terraform would create. It only reads,
 * from the backend not even that. Whether the live objects match is for `verify` to find out, with a plan of its own.
 */
export async function rehearse(workspace: Workspace, draft: RepairFiles, output: Output): Promise<Plan> {
  const folder = join(workspace.scratch, "draft");
  const state = join(workspace.scratch, "draft.tfstate");
  const rehearsal = { ...output, workspace, draft, folder, state };
  await writeRepair(folder, draft);
  await copyFile(workspace.pulledPath, state);

  const scripts = [...draft.files.keys()].filter(isScript);
  const importScript = scripts.find((name) => name.endsWith("-import.sh"));
  for (const name of scripts.filter((script) => script !== importScript)) await tryScript(name, rehearsal);
  const quick = await planQuickly(rehearsal);
  if (quick) return quick;

  if (importScript) await tryScript(importScript, rehearsal);
  const { plan, errors } = await makePlan(workspace, await shadowWith([], rehearsal), output);
  if (plan.errored) throw new RehearsalFailed("`terraform plan` failed on the repaired copy.", errors);
  return plan;
}

/** One plan that makes the imports by blocks, and reads no other object. Undefined where that does not settle it. */
async function planQuickly(rehearsal: Rehearsal): Promise<Plan | undefined> {
  const { workspace, draft, say } = rehearsal;
  const scripted = stepsOf(draft.repair, "import").filter(({ byBlock }) => !byBlock);
  // An address takes only one import block.
  if (scripted.some(({ declared }) => declared)) return undefined;

  const blocks = scripted.map(({ address, id }) => importBlock(address, id));
  const terraform = await shadowWith(blocks, rehearsal);
  const { plan } = await makePlan(workspace, terraform, { say, refreshes: false });
  return plan.errored || mayNeedRefresh(plan) ? undefined : plan;
}

/** Without a refresh, Terraform plans more updates, and so knows fewer of the values that describe what it creates. */
function mayNeedRefresh(plan: Plan): boolean {
  return plan.changes.some(
    (change) =>
      change.action === "create" &&
      change.unknown.some((path) => plan.sourceOf(change, patternOf(path)).kind === "expression"),
  );
}

function shadowWith(blocks: readonly string[], { workspace, draft, state, secrets }: Rehearsal): Promise<Terraform> {
  const extra = [draft.files.get("moved.tf") ?? "", ...blocks].join("\n").trimStart();
  return openShadow(workspace, { state, target: draft.repair.target, secrets, extra });
}

async function tryScript(name: string, { workspace, folder, state, secrets, say }: Rehearsal): Promise<void> {
  const lines: string[] = [];
  const hear = (line: string): void => {
    lines.push(line);
    // A wait for the rate limit can be minutes long.
    if (/^(?:Waiting |warning: )/.test(line)) say(line);
  };
  const hasWorked = await runScript(workspace, join(folder, name), state, { secrets, say: hear });
  if (!hasWorked) throw new RehearsalFailed(`${name} failed.`, lines.join("\n"));
}

export class RehearsalFailed extends UserError {
  constructor(
    problem: string,
    readonly output: string,
  ) {
    super("rehearsal-failed", `${problem}${quoteOutput(output)}`, {
      help: "Mend the cause, and plan again. `tfmend explain` reads Terraform's errors, and `tfmend upgrade` offers a way on for each resource that they name.",
    });
  }
}
