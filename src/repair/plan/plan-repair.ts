import type { Analysis, Inputs } from "../../analysis/analysis.js";
import { markingFor } from "../../analysis/plan-marks.js";
import { groupBy } from "../../base/group-by.js";
import { sha256 } from "../../base/sha256.js";
import type { Runner } from "../../settings/runner.js";
import type { State } from "../../state/state.js";
import type { Plan } from "../../terraform-plan/plan.js";
import { planMovedBlocks } from "../moved-blocks.js";
import type { Repair, Step } from "../repair.js";
import { adoptCreated } from "./adopt-created.js";
import type { Resolutions } from "./find-objects.js";
import { findRivals } from "./one-owner.js";
import { planRewrites } from "./plan-rewrites.js";
import { fitToBlocks, planRemovedBlocks } from "./removed-blocks.js";
import { repairInstance } from "./repair-instance.js";

/** An undecodable entry can fail an unrelated import, so removals and patches come first. */
const ORDER: readonly Step["kind"][] = ["rm", "patch", "move", "import"];

export interface Planning {
  readonly state: State | undefined;
  readonly analysis: Analysis;
  readonly plan: Plan | undefined;
  readonly resolutions: Resolutions;
  readonly inputs: Inputs;
  readonly runner: Runner;
  /** Whether other environments run the same configuration. */
  readonly sharesConfiguration: boolean;
}

/** Findings and IDs in, ordered steps out. It reads no clock, disk or network, so equal inputs give equal bytes. */
export function planRepair(planning: Planning): Repair {
  const { state, analysis, plan, resolutions, inputs, runner } = planning;
  const usesBlocks = inputs.emit === "blocks";
  const rivals = findRivals(resolutions, analysis, plan, inputs);
  const each = analysis.verdicts.map((verdict) => repairInstance(verdict, resolutions, rivals, inputs));
  const outcomes = usesBlocks ? fitToBlocks(each, inputs.configuration) : each;
  const adoption = plan && adoptCreated(plan, { ...planning, rivals }, inputs);

  const unordered = [
    ...outcomes.flatMap((outcome) => ("steps" in outcome ? outcome.steps : [])),
    ...(adoption?.steps ?? []),
  ];
  const planned = new Map(plan?.changes.map((change) => [change.label, change]));
  const complete = (step: Step): Step => {
    if (step.kind !== "import" || step.byBlock) return step;
    if (usesBlocks) return { ...step, byBlock: true };
    const change = planned.get(step.address);
    const marking = change && markingFor(change, inputs.provider.schema(change.address.type));
    return marking ? { ...step, marking } : step;
  };
  const steps = ORDER.flatMap((kind) => unordered.filter((step) => step.kind === kind)).map(complete);
  return {
    formatVersion: 1,
    target: inputs.target,
    basis: inputs.provider.basis,
    emit: inputs.emit,
    source: state ? { lineage: state.lineage, serial: state.serial, sha256: sha256(state.text) } : null,
    runner,
    readConfiguration: inputs.configuration !== undefined,
    steps,
    unresolved: [
      ...outcomes.flatMap((outcome) => ("unresolved" in outcome ? [outcome.unresolved] : [])),
      ...(adoption?.unresolved ?? []),
    ],
    created: adoption?.created ?? [],
    existing: adoption?.existing,
    notChecked: adoption?.notChecked,
    movedBlocks: planMovedBlocks(outcomes, steps, plan),
    removedBlocks: usesBlocks ? planRemovedBlocks(outcomes) : [],
    rewrites: planRewrites(
      analysis.verdicts.map((verdict) => verdict.case),
      inputs.playbook,
    ),
    unchecked: analysis.unchecked.length > 0 ? [...analysis.unchecked] : undefined,
    warnings: [
      ...analysis.warnings.map((message) => ({ rule: "state", danger: false, message, help: "", addresses: [] })),
      ...collectWarnings(analysis),
    ],
  };
}

/** The findings that no step settles. */
function collectWarnings({ verdicts }: Analysis): Repair["warnings"] {
  const open = verdicts.flatMap(({ case: { instance }, findings, action }) =>
    findings
      .filter(
        ({ severity, danger, blocks, rule }) =>
          !blocks &&
          rule !== "needs-lookup" &&
          (severity === "warning" ||
            rule === "known-fault" ||
            rule === "removed-block" ||
            rule === "undeclared-resource" ||
            (danger && action !== "patch")),
      )
      .map((finding) => ({ finding, address: instance.label })),
  );
  return [...groupBy(open, ({ finding }) => finding.message + finding.help).values()]
    .map((group) => {
      const { rule, danger = false, message, help } = group[0].finding;
      return { rule, danger, message, help, addresses: group.map(({ address }) => address) };
    })
    .sort((a, b) => Number(b.danger) - Number(a.danger));
}
