// Puts together repair.json for `tfmend plan`, from the analysis and the answers of the lookups. For example, a
// `cloudflare_record.www` with the action `reimport` becomes an `rm` step for that address and an `import` step for
// `cloudflare_dns_record.www`. If its lookup found nothing, it is listed under `unresolved` instead.
//
// In this file, the functions named `plan...` work out parts of the repair, and the value `plan` is a Terraform plan.
import type { Analysis, AnalysisInputs } from "../../analysis/analysis.js";
import { sensitiveMarksOperation } from "../../analysis/sensitive-marks.js";
import { groupBy } from "../../base/group-by.js";
import { sha256 } from "../../base/sha256.js";
import type { Action } from "../../rules/case.js";
import type { Finding } from "../../rules/rule.js";
import type { Runner } from "../../settings/runner.js";
import type { State } from "../../state/state.js";
import type { Plan } from "../../terraform-plan/plan.js";
import { planMovedBlocks } from "../moved-blocks.js";
import type { Repair, Step, Unresolved } from "../repair.js";
import { findDuplicateOwners } from "./find-duplicate-owners.js";
import type { Resolutions } from "./find-objects.js";
import { planCreates } from "./plan-creates.js";
import { planRewrites } from "./plan-rewrites.js";
import { planRemovedBlocks, refusePartialRemovals } from "./removed-blocks.js";
import { repairInstance } from "./repair-instance.js";

/** Removals and patches come first, because an entry that the provider cannot decode can fail an unrelated import. */
const STEP_ORDER: readonly Step["kind"][] = ["rm", "patch", "move", "import"];

/** No step fixes what these rules find, so even their errors become warnings of the repair. */
const RULES_WITHOUT_STEP = ["known-fault", "removed-block", "undeclared-resource"];

export interface RepairContext {
  /** The state to repair. It is undefined if the repair is made from a Terraform plan alone. */
  readonly state: State | undefined;
  readonly analysis: Analysis;
  /** A Terraform plan, whose creates are checked for objects that already exist. */
  readonly plan: Plan | undefined;
  /** The answers of the lookups, by the address that each live object would be imported to. */
  readonly resolutions: Resolutions;
  readonly inputs: AnalysisInputs;
  /** How the scripts run Terraform, and for which environment. */
  readonly runner: Runner;
  /** Whether other environments run the same configuration, which then must not hold this environment's IDs. */
  readonly sharesConfiguration: boolean;
}

/**
 * Turns an analysis and the looked-up import IDs into the content of repair.json. It reads no clock, disk or network,
 * so equal inputs produce equal bytes.
 */
export function planRepair(context: RepairContext): Repair {
  const { state, analysis, plan, resolutions, inputs, runner } = context;
  const usesBlocks = inputs.emit === "blocks";
  const duplicateOwners = findDuplicateOwners(resolutions, analysis, plan, inputs);
  let instanceRepairs = analysis.results.map((result) => repairInstance(result, resolutions, duplicateOwners, inputs));
  if (usesBlocks) instanceRepairs = refusePartialRemovals(instanceRepairs, inputs.configuration);
  const creates = plan && planCreates(plan, { ...context, duplicateOwners });

  const instanceSteps: Step[] = [];
  const unresolvedInstances: Unresolved[] = [];
  for (const instanceRepair of instanceRepairs) {
    if ("steps" in instanceRepair) instanceSteps.push(...instanceRepair.steps);
    else unresolvedInstances.push(instanceRepair.unresolved);
  }
  const allSteps = [...instanceSteps, ...(creates?.steps ?? [])];
  const orderedSteps = STEP_ORDER.flatMap((kind) => allSteps.filter((step) => step.kind === kind));
  const steps = completeImports(orderedSteps, context);
  // A case is all that the analysis knows of one instance.
  const cases = analysis.results.map((result) => result.case);

  return {
    formatVersion: 1,
    target: inputs.target,
    basis: inputs.provider.basis,
    emit: inputs.emit,
    source: state ? { lineage: state.lineage, serial: state.serial, sha256: sha256(state.text) } : null,
    runner,
    readConfiguration: inputs.configuration !== undefined,
    steps,
    unresolved: [...unresolvedInstances, ...(creates?.unresolved ?? [])],
    created: creates?.created ?? [],
    existing: creates?.existing,
    notChecked: creates?.notChecked,
    movedBlocks: planMovedBlocks(instanceRepairs, steps, plan),
    removedBlocks: usesBlocks ? planRemovedBlocks(instanceRepairs) : [],
    rewrites: planRewrites(cases, inputs.playbook),
    unchecked: analysis.unchecked.length > 0 ? [...analysis.unchecked] : undefined,
    warnings: [
      ...analysis.warnings.map((message) => ({ rule: "state", danger: false, message, help: "", addresses: [] })),
      ...collectWarnings(analysis),
    ],
  };
}

/**
 * With `--emit blocks`, turns every import into an `import` block. Otherwise each import that a script makes gets the
 * sensitive marks that the Terraform plan shows for its address. Without those marks, Terraform would plan an update.
 */
function completeImports(steps: readonly Step[], { plan, inputs }: RepairContext): Step[] {
  const changesByAddress = new Map(plan?.changes.map((change) => [change.label, change]));
  return steps.map((step) => {
    if (step.kind !== "import" || step.byBlock) return step;
    if (inputs.emit === "blocks") return { ...step, byBlock: true };
    const change = changesByAddress.get(step.address);
    const marking = change && sensitiveMarksOperation(change, inputs.provider.schema(change.address.type));
    return marking ? { ...step, marking } : step;
  });
}

/** Returns the findings that no step resolves, each with all the addresses that have it. Dangers come first. */
function collectWarnings(analysis: Analysis): Repair["warnings"] {
  const remaining = analysis.results.flatMap(({ case: { instance }, findings, action }) =>
    findings
      .filter((finding) => remainsAfterRepair(finding, action))
      .map((finding) => ({ finding, address: instance.label })),
  );
  const groups = groupBy(remaining, ({ finding }) => finding.message + finding.help);
  const warnings = [...groups.values()].map((group) => {
    const { rule, danger = false, message, help } = group[0].finding;
    return { rule, danger, message, help, addresses: group.map(({ address }) => address) };
  });
  return warnings.sort((a, b) => Number(b.danger) - Number(a.danger));
}

function remainsAfterRepair({ rule, severity, danger, blocks }: Finding, action: Action): boolean {
  // A blocking finding is listed under `unresolved`. `needs-lookup` announces a lookup, which has been made by now.
  if (blocks || rule === "needs-lookup") return false;
  if (severity === "warning" || RULES_WITHOUT_STEP.includes(rule)) return true;
  // A patch removes the danger, as when it keeps a secret that the provider would drop.
  return danger === true && action !== "patch";
}
