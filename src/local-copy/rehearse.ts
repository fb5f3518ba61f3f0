// `tfmend plan` first drafts a repair, and then rehearses it: it runs the draft's scripts on a throwaway copy of the
// state, and runs `terraform plan` on the result. That Terraform plan shows what Terraform would still create. If it
// would create a cloudflare_zone_setting that is live already, for example, the final repair imports that setting.
//
// Terraform runs in a scratch folder, a temporary copy of the root module that has no access to the backend.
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
import { type OutputOptions, runRepairScript } from "./run-script.js";
import { runTerraformPlan } from "./run-terraform-plan.js";
import { openScratchFolder } from "./scratch-folder.js";

interface RehearsalContext extends OutputOptions {
  readonly workspace: Workspace;
  readonly draft: RepairFiles;
  /** The temporary folder that holds the draft's scripts. */
  readonly draftFolder: string;
  /** The throwaway copy of the pulled state, which those scripts edit. */
  readonly statePath: string;
}

/**
 * Rehearses a draft repair, and returns the Terraform plan of the result. The rehearsal only reads from the API, and
 * does not touch the backend. It does not check that the live objects match the configuration: `verify` does that
 * later, with a Terraform plan of its own.
 */
export async function rehearse(workspace: Workspace, draft: RepairFiles, output: OutputOptions): Promise<Plan> {
  const draftFolder = join(workspace.tempFolder, "draft");
  const statePath = join(workspace.tempFolder, "draft.tfstate");
  const context: RehearsalContext = { ...output, workspace, draft, draftFolder, statePath };
  await writeRepair(draftFolder, draft);
  await copyFile(workspace.pulledPath, statePath);

  const scripts = [...draft.files.keys()].filter(isScript);
  const importScript = scripts.find((name) => name.endsWith("-import.sh"));
  const otherScripts = scripts.filter((name) => name !== importScript);
  for (const name of otherScripts) await runDraftScript(name, context);
  const quickPlan = await planWithoutRefresh(context);
  if (quickPlan) return quickPlan;

  if (importScript) await runDraftScript(importScript, context);
  // The script has made the imports, so no `import` blocks are added.
  const terraform = await openRehearsalFolder([], context);
  const { plan, errors } = await runTerraformPlan(workspace, terraform, output);
  if (plan.errored) throw new RehearsalError("`terraform plan` failed on the repaired copy.", errors);
  return plan;
}

/**
 * Tries a shortcut: one Terraform plan with `-refresh=false`, and with `import` blocks in place of the import script.
 * Such a plan reads only the imported objects from the API. Returns undefined if the rehearsal needs the import script
 * and a full plan after all.
 */
async function planWithoutRefresh(context: RehearsalContext): Promise<Plan | undefined> {
  const { workspace, draft, say } = context;
  // The import script makes every import that is not left to an `import` block (`byBlock`).
  const scriptedImports = stepsOf(draft.repair, "import").filter(({ byBlock }) => !byBlock);
  // `declared` means that the configuration has an `import` block for the address. Terraform allows no second one.
  if (scriptedImports.some(({ declared }) => declared)) return undefined;

  const importBlocks = scriptedImports.map(({ address, id }) => importBlock(address, id));
  const terraform = await openRehearsalFolder(importBlocks, context);
  const { plan } = await runTerraformPlan(workspace, terraform, { say, refresh: false });
  return plan.errored || mayNeedRefresh(plan) ? undefined : plan;
}

/**
 * Returns true if a resource that the plan creates has an unknown value that comes from an expression, such as a
 * reference to another resource. Without a refresh, Terraform plans more updates, and so knows fewer values. A plan
 * with a refresh may know the value, which can be needed to find the live object.
 */
function mayNeedRefresh(plan: Plan): boolean {
  return plan.changes.some(
    (change) =>
      change.action === "create" &&
      change.unknown.some((path) => plan.sourceOf(change, patternOf(path)).kind === "expression"),
  );
}

/** Opens a scratch folder whose configuration also has the draft's `moved` blocks and these `import` blocks. */
function openRehearsalFolder(
  importBlocks: readonly string[],
  { workspace, draft, statePath, secrets }: RehearsalContext,
): Promise<Terraform> {
  const extraBlocks = [draft.files.get("moved.tf") ?? "", ...importBlocks].join("\n").trimStart();
  return openScratchFolder(workspace, { statePath, target: draft.repair.target, secrets, extraBlocks });
}

/** Runs one script of the draft. The user sees only its waits and warnings, unless it fails. */
async function runDraftScript(name: string, context: RehearsalContext): Promise<void> {
  const { workspace, draftFolder, statePath, secrets, say } = context;
  const lines: string[] = [];
  const onLine = (line: string): void => {
    lines.push(line);
    // A wait for the rate limit can be minutes long.
    if (/^(?:Waiting |warning: )/.test(line)) say(line);
  };
  const hasSucceeded = await runRepairScript(workspace, join(draftFolder, name), statePath, { secrets, say: onLine });
  if (!hasSucceeded) throw new RehearsalError(`${name} failed.`, lines.join("\n"));
}

export class RehearsalError extends UserError {
  constructor(
    problem: string,
    /** Everything that the failed script printed, or the errors of the failed Terraform plan. */
    readonly output: string,
  ) {
    super("rehearsal-failed", `${problem}${quoteOutput(output)}`, {
      help: "Fix the cause, and plan again. `tfmend explain` reads Terraform's errors, and `tfmend upgrade` offers choices for each resource that they name.",
    });
  }
}
