// The types that go into `analyseState` and come out of it. The analysis chooses an action for each instance in a
// state. For example, with the target `5.22.0`, the result for `cloudflare_record.www` has the action `move`, and a
// finding that its type has a new name.
import type { Configuration } from "../configuration/configuration.js";
import type { Playbook } from "../playbook/playbook.js";
import type { Provider } from "../provider/provider.js";
import type { Action, InstanceCase } from "../rules/case.js";
import type { Finding, ImportTrial } from "../rules/rule.js";
import type { Decision } from "../settings/settings.js";
import type { UncheckedProvider } from "../state/state.js";
import type { CliRelease } from "../terraform/cli-release.js";
import { STRATEGIES } from "./strategies.js";

/**
 * The value of `--strategy`: an entry gets its new type by a `moved` block (`least`), by a patch (`convert`), or by a
 * removal and an import (`reimport`).
 */
export type Strategy = (typeof STRATEGIES)[number];

/** The value of `--emit`: a repair is written as bash scripts, or as `removed`, `moved` and `import` blocks. */
export type Emit = "scripts" | "blocks";

/** Everything that an analysis depends on, besides the state. */
export interface AnalysisInputs {
  /** The release of the target provider, such as `5.22.0`. */
  readonly target: string;
  /** Says what the target provider does with an entry, by asking its binary or from a catalog of measurements. */
  readonly provider: Provider;
  /** What the YAML playbooks say of the provider's types. */
  readonly playbook: Playbook;
  /** The decisions in tfmend.yaml, by address. */
  readonly decisions: Readonly<Record<string, Decision>>;
  /** The user's configuration, or undefined if it was not read. */
  readonly configuration: Configuration | undefined;
  readonly strategy: Strategy;
  readonly emit: Emit;
  /**
   * The results of trying imports on a temporary copy of the state, by the address that each instance has now. They are
   * tried only for a provider whose API tfmend cannot ask.
   */
  readonly importTrials?: ReadonlyMap<string, ImportTrial> | undefined;
  /**
   * The Terraform or OpenTofu release that will plan the repaired state. If it is not given, the release that last
   * wrote the state is assumed.
   */
  readonly cli?: CliRelease | undefined;
}

/** What the analysis concludes about one instance. */
export interface InstanceResult {
  /** All that the analysis knows of the instance, such as its new address and its patch. */
  readonly case: InstanceCase;
  /** The action that the case proposes as its `route`, or `manual` if a finding says that this is not safe. */
  readonly action: Action;
  readonly findings: readonly Finding[];
}

export interface Analysis {
  /** There is one result for each instance that the provider manages. */
  readonly results: readonly InstanceResult[];
  /** The number of instances that were not analysed: other providers' resources, and data sources. */
  readonly leftAlone: number;
  /** Warnings about the state as a whole, the most useful first. */
  readonly warnings: readonly string[];
  /** The other providers in the state, each with its number of instances. */
  readonly unchecked: readonly UncheckedProvider[];
}
