// A verdict of `verify` covers only what could be checked, so its report warns of the rest. For example: "Without
// --state, lost objects, secrets, policies and routes cannot be seen."
import { formatList, truncateList } from "../../base/text/words.js";
import type { Playbook } from "../../playbook/playbook.js";
import { describeUncheckedProviders, type UncheckedProvider } from "../../state/state.js";
import type { Plan } from "../../terraform-plan/plan.js";
import { uncheckedOrderWarning } from "../rules/judge-order.js";

const MAX_NAMED_ADDRESSES = 5;

interface WarningsContext {
  readonly playbook: Playbook;
  /** Some rules needed the state from before the upgrade, and it was not given. */
  readonly needsOriginalState: boolean;
  /** The provider has applied the Terraform plan against a local server, so its requests are known. */
  readonly hasDryRun: boolean;
  /** The providers in the state other than the one that is being upgraded. */
  readonly uncheckedProviders: readonly UncheckedProvider[];
  /** The addresses for which the dry run could not read a request. */
  readonly uncheckedAddresses: readonly string[];
}

/** Returns a warning for each thing that `verify` could not check. */
export function listWarnings(plan: Plan, context: WarningsContext): string[] {
  const { playbook, needsOriginalState, hasDryRun, uncheckedProviders, uncheckedAddresses } = context;
  const warnings: string[] = [];
  if (needsOriginalState) warnings.push("Without --state, lost objects, secrets, policies and routes cannot be seen.");
  if (uncheckedProviders.length > 0) {
    const providers = describeUncheckedProviders(uncheckedProviders);
    warnings.push(`Not checked for lost objects and secrets: ${providers}. Their planned changes were judged.`);
  }
  const orderWarning = hasDryRun ? undefined : uncheckedOrderWarning(plan, playbook);
  if (orderWarning) warnings.push(orderWarning);
  if (uncheckedAddresses.length > 0) {
    const addresses = formatList(truncateList(uncheckedAddresses, MAX_NAMED_ADDRESSES));
    warnings.push(`The dry run cannot read the uploads of ${addresses}, so their requests were not checked.`);
  }
  return warnings;
}
