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
  /** Its address after the upgrade. */
  readonly address: Address;
  /** That address as text. */
  readonly label: string;
  /** Its state entry. Undefined if only the plan has it, because the repair imported it. */
  readonly instance: Instance | undefined;
  /** What the plan does with it. Undefined if there is no plan. */
  readonly change: Change | undefined;
}

/** Returns an environment's instances: first those in its state, and then those that only its plan has. */
export function blockInstancesOf(environment: EnvironmentFacts): BlockInstance[] {
  const existing = environment.changes.filter(isOfExistingInstance);
  const changeByLabel = new Map(existing.map((change) => [change.label, change]));

  const inState: BlockInstance[] = [];
  for (const { instance, destinations } of environment.cases) {
    const [destination] = destinations;
    if (!destination) continue;
    const { address, label } = destination;
    inState.push({ environment, address, label, instance, change: changeByLabel.get(label) });
  }

  const labelsInState = new Set(inState.map(({ label }) => label));
  const onlyInPlan = existing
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
  const names = coveringAddresses(parseAddress(label) ?? address);
  return environment.accepted.some((accepted) => accepted.change === attribute && names.includes(accepted.address));
}

/** Returns what `verify` said of each change to this instance. */
export function detailsOf({ environment, label }: BlockInstance): readonly AssessmentDetail[] {
  return detailsByLabel(environment).get(label) ?? [];
}

const detailsByLabel = memoize(
  ({ assessed }: EnvironmentFacts) => new Map(assessed.map(({ address, details }) => [address, details])),
);
