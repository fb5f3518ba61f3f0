import type { Configuration } from "../configuration/configuration.js";
import type { Playbook } from "../playbook/playbook.js";
import type { Provider } from "../provider/provider.js";
import type { Action, InstanceCase } from "../rules/case.js";
import type { Finding, ImportTrial } from "../rules/rule.js";
import type { Decision } from "../settings/settings.js";
import type { Unchecked } from "../state/state.js";
import type { CliRelease } from "../terraform/cli-release.js";
import { STRATEGIES } from "./strategies.js";

export type Strategy = (typeof STRATEGIES)[number];
export type Emit = "scripts" | "blocks";

/** Everything that an analysis depends on, besides the state. */
export interface Inputs {
  readonly target: string;
  readonly provider: Provider;
  readonly playbook: Playbook;
  readonly decisions: Readonly<Record<string, Decision>>;
  readonly configuration: Configuration | undefined;
  readonly strategy: Strategy;
  readonly emit: Emit;
  /** By the address that each instance has now. */
  readonly importTrials?: ReadonlyMap<string, ImportTrial> | undefined;
  /** The CLI that will plan the result, where that is known. Otherwise the state's writer is taken for it. */
  readonly cli?: CliRelease | undefined;
}

export interface Verdict {
  readonly case: InstanceCase;
  readonly action: Action;
  readonly findings: readonly Finding[];
}

export interface Analysis {
  readonly verdicts: readonly Verdict[];
  /** Instances that are not this provider's to manage: other providers' resources, and data sources. */
  readonly leftAlone: number;
  /** What holds for the state as a whole, the most useful first. */
  readonly warnings: readonly string[];
  readonly unchecked: readonly Unchecked[];
}
