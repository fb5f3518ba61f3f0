import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import { patternOf } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { importBlock } from "../../repair/render/hcl.js";
import { isScript } from "../../repair/render/procedure.js";
import { type RepairFiles, writeRepair } from "../../repair/repair-files.js";
import { stepsOf } from "../../repair/repair.js";
import { readState } from "../../state/parse-state.js";
import type { Plan } from "../../terraform/plan/plan.js";
import { quoteOutput, type Terraform } from "../../terraform/terraform.js";
import { burstOfScript, exceedsQuota, isImportScript, paced, REQUESTS_PER_IMPORT } from "./pace.js";
import { makeFreshPlan } from "./paced-plan.js";
import { type Output, runScript } from "./run-script.js";
import { makePlan, openShadow } from "./shadow.js";
import type { Workspace } from "../workspace.js";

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
  const importScript = scripts.find(isImportScript);
  for (const name of scripts.filter((script) => script !== importScript)) await tryScript(name, rehearsal);
  const quick = await planQuickly(rehearsal);
  if (quick) return quick;

  if (importScript) await tryScript(importScript, rehearsal);
  const { instances } = await readState(state);
  const { plan, errors } = await makeFreshPlan(workspace, await shadowWith([], rehearsal), instances, output.say);
  if (plan.errored) throw new RehearsalFailed("`terraform plan` failed on the repaired copy.", errors);
  return plan;
}

/** One plan that makes the imports by blocks, and reads no other object. Undefined where that does not settle it. */
async function planQuickly(rehearsal: Rehearsal): Promise<Plan | undefined> {
  const { workspace, draft, say } = rehearsal;
  const imports = stepsOf(draft.repair, "import");
  const scripted = imports.filter(({ byBlock }) => !byBlock);
  const burst = { name: "the rehearsal", requests: imports.length * REQUESTS_PER_IMPORT };
  // An address takes only one import block, and only the script can spread its imports over time.
  if (scripted.some(({ declared }) => declared) || exceedsQuota(burst, workspace.pack)) return undefined;

  const blocks = scripted.map(({ address, id }) => importBlock(address, id));
  const terraform = await shadowWith(blocks, rehearsal);
  const { plan } = await paced(burst, { pack: workspace.pack, say }, () =>
    makePlan(workspace, terraform, ["-refresh=false"]),
  );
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

async function tryScript(name: string, { workspace, draft, folder, state, secrets, say }: Rehearsal): Promise<void> {
  const lines: string[] = [];
  const hear = (line: string): void => {
    lines.push(line);
    // The script's own pauses between batches are minutes long.
    if (line.startsWith("Waiting ")) say(line);
  };
  const hasWorked = await paced(burstOfScript(name, draft.repair), { pack: workspace.pack, say }, () =>
    runScript(workspace, join(folder, name), state, { secrets, say: hear }),
  );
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
