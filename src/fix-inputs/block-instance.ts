// `tfmend fix` edits blocks, but states and Terraform plans describe instances. This file joins what is known of each
// instance: its state entry, its planned change, and what `verify` said of that change. For example, it joins the entry
// `cloudflare_record.www` with the planned update of `cloudflare_dns_record.www`.
import { memoize } from "../base/memoize.js";
import { type Address, coveringAddresses, parseAddress } from "../state/address.js";
import type { Instance } from "../state/state.js";
import type { Change } from "../terraform-plan/plan.js";
import type { AssessmentDetail } from "../verify/verification.js";
import type { EnvironmentFacts } from "./environment-facts.js";

/**
 * One instance of a `resource` block in one environment, such as `cloudflare_dns_record.site["www"]` in `prod`.
 * An edit of the block must be right for all of its instances.
 */
export interface BlockInstance {
  readonly environment: EnvironmentFacts;
  /**
   * The instance's address after the upgrade. In an environment with another root module, it starts with a prefix such
   * as `module.@prod`.
   */
  readonly address: Address;
  /** The address as text, without that prefix. */
  readonly label: string;
  /** The state entry. It is undefined if only the plan has the instance, because the repair imported it. */
  readonly instance: Instance | undefined;
  /**
   * What the plan does with the instance. It is undefined if there is no plan, or if the plan creates or destroys it.
   */
  readonly change: Change | undefined;
}

/** Returns an environment's instances: first those in its state, and then those that only its plan has. */
export function blockInstancesOf(environment: EnvironmentFacts): BlockInstance[] {
  const changesOfExisting = environment.changes.filter(isOfExistingInstance);
  const changeByLabel = new Map(changesOfExisting.map((change) => [change.label, change]));

  const inState: BlockInstance[] = [];
  // A case is the analysis of one state entry, and its first destination is the entry's address after the upgrade.
  for (const { instance, destinations } of environment.cases) {
    const [destination] = destinations;
    if (!destination) continue;
    const { address, label } = destination;
    inState.push({ environment, address, label, instance, change: changeByLabel.get(label) });
  }

  const labelsInState = new Set(inState.map(({ label }) => label));
  const onlyInPlan = changesOfExisting
    .filter(({ label }) => !labelsInState.has(label))
    .map(({ address, label }) => ({
      environment,
      address,
      label,
      instance: undefined,
      change: changeByLabel.get(label),
    }));
  return [...inState, ...onlyInPlan];
}

/** Whether the instance is there both before and after the apply. */
function isOfExistingInstance({ action, isDeposed }: Change): boolean {
  return !isDeposed && ["no-op", "update", "replace"].includes(action);
}

/** Whether tfmend.yaml accepts a change to an attribute of this instance, by its own address or by its block's. */
export function isAccepted({ address, label, environment }: BlockInstance, attribute: string): boolean {
  // `label` is used because `address` may have a prefix such as `module.@prod`, which tfmend.yaml does not have.
  const instanceAndBlockAddresses = coveringAddresses(parseAddress(label) ?? address);
  return environment.accepted.some(
    (accepted) => accepted.change === attribute && instanceAndBlockAddresses.includes(accepted.address),
  );
}

/**
 * Returns what `verify` said of each planned change to this instance, such as "blocked: ttl changes from 1 to 300". The
 * list is empty if there is no plan.
 */
export function assessmentsOf({ environment, label }: BlockInstance): readonly AssessmentDetail[] {
  return detailsByLabel(environment).get(label) ?? [];
}

const detailsByLabel = memoize(
  ({ assessed }: EnvironmentFacts) => new Map(assessed.map(({ address, details }) => [address, details])),
);
