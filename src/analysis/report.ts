import type { Place } from "../configuration/configuration.js";
import { locate } from "../configuration/locate.js";
import { type Action, ACTIONS } from "../rules/case.js";
import type { Finding } from "../rules/rule.js";
import type { Unchecked } from "../state/state.js";
import type { Analysis, Inputs } from "./analysis.js";

export interface ReportRow {
  readonly address: string;
  readonly action: Action;
  /** Where it goes or is imported. Empty for an entry that stays where it is, or is forgotten. */
  readonly to: readonly string[];
  readonly findings: readonly Finding[];
  /** Its resource block, where the configuration was read. */
  readonly location?: Place | undefined;
}

/** `analyse --format json`. It holds no attribute values. */
export interface Report {
  readonly formatVersion: 1;
  /** The provider that was checked, such as `hashicorp/helm`. */
  readonly provider: string;
  readonly target: string;
  readonly basis: "catalog" | "provider";
  readonly basisReason: string;
  readonly warnings: readonly string[];
  readonly summary: Readonly<Record<Action, number>>;
  /** Other providers' instances, and data sources. */
  readonly leftAlone: number;
  readonly unchecked: readonly Unchecked[];
  readonly instances: readonly ReportRow[];
}

export function toReport(
  { verdicts, leftAlone, warnings: ofState, unchecked }: Analysis,
  { target, provider, playbook, configuration }: Inputs,
  basisReason: string,
  warnings: readonly string[],
): Report {
  const instances = verdicts.map(({ case: { instance, destinations }, action, findings }) => {
    const to = destinations
      .map(({ label }) => label)
      .filter((label) => label !== instance.label || action === "reimport");
    const location = locate(configuration, [...to, instance.label]);
    return { address: instance.label, action, to, findings, ...(location && { location }) };
  });
  const summary = Object.fromEntries(
    ACTIONS.map((name) => [name, instances.filter(({ action }) => action === name).length]),
  ) as Record<Action, number>;
  return {
    formatVersion: 1,
    provider: playbook.pack.source,
    target,
    basis: provider.basis,
    basisReason,
    warnings: [...ofState, ...warnings],
    summary,
    leftAlone,
    unchecked,
    instances,
  };
}

export function needsRepair({ instances }: Report): boolean {
  return instances.some(
    ({ action, findings }) => action !== "keep" || findings.some(({ severity }) => severity === "error"),
  );
}
