// Turns an analysis into the report that `tfmend analyse` prints, with one row for each instance. For example:
//
//   { address: "cloudflare_record.www", action: "move", to: ["cloudflare_dns_record.www"], findings: [...] }
import type { Configuration, FileLocation } from "../configuration/configuration.js";
import { locateResourceBlock } from "../configuration/locate.js";
import { type Action, ACTIONS } from "../rules/case.js";
import type { Finding } from "../rules/rule.js";
import type { UncheckedProvider } from "../state/state.js";
import type { Analysis, AnalysisInputs, InstanceResult } from "./analysis.js";

/** What a report says of one instance. */
export interface ReportRow {
  readonly address: string;
  readonly action: Action;
  /**
   * The addresses that the instance is moved or imported to, or would be if its action were not `manual`. It is empty
   * if the entry keeps its address without an import, or is forgotten.
   */
  readonly to: readonly string[];
  readonly findings: readonly Finding[];
  /** The file and line of the instance's resource block, if the configuration was read. */
  readonly location?: FileLocation | undefined;
}

/** The output of `tfmend analyse --format json`. It holds no attribute values. */
export interface Report {
  readonly formatVersion: 1;
  /** The provider that was checked, such as `hashicorp/helm`. */
  readonly provider: string;
  /** The release of the target provider, such as `5.22.0`. */
  readonly target: string;
  /** Whether the provider's behaviour was predicted from a catalog of measurements, or its binary was asked. */
  readonly basis: "catalog" | "provider";
  /** The basis in words, such as "the catalog for 5.22.0, because --no-probe was given". */
  readonly basisReason: string;
  readonly warnings: readonly string[];
  /** The number of instances with each action. */
  readonly summary: Readonly<Record<Action, number>>;
  /** The number of instances that were not analysed: other providers' resources, and data sources. */
  readonly leftAlone: number;
  /** The other providers in the state, each with its number of instances. */
  readonly unchecked: readonly UncheckedProvider[];
  readonly instances: readonly ReportRow[];
}

export function toReport(
  analysis: Analysis,
  { target, provider, playbook, configuration }: AnalysisInputs,
  basisReason: string,
  inputWarnings: readonly string[],
): Report {
  const rows = analysis.results.map((result) => toRow(result, configuration));
  const countRows = (action: Action): number => rows.filter((row) => row.action === action).length;
  const summary = Object.fromEntries(ACTIONS.map((action) => [action, countRows(action)])) as Record<Action, number>;
  return {
    formatVersion: 1,
    provider: playbook.pack.source,
    target,
    basis: provider.basis,
    basisReason,
    warnings: [...analysis.warnings, ...inputWarnings],
    summary,
    leftAlone: analysis.leftAlone,
    unchecked: analysis.unchecked,
    instances: rows,
  };
}

function toRow(
  { case: instanceCase, action, findings }: InstanceResult,
  configuration: Configuration | undefined,
): ReportRow {
  const address = instanceCase.instance.label;
  const destinations = instanceCase.destinations.map(({ label }) => label);
  // An entry that is imported again at its own address still lists that address.
  const to = destinations.filter((label) => label !== address || action === "reimport");
  const location = locateResourceBlock(configuration, [...to, address]);
  return location ? { address, action, to, findings, location } : { address, action, to, findings };
}

/** Whether any instance has an action other than `keep`, or has an error. */
export function needsRepair({ instances }: Report): boolean {
  return instances.some(
    ({ action, findings }) => action !== "keep" || findings.some(({ severity }) => severity === "error"),
  );
}
