// Most rules of `verify` judge one change of a Terraform plan, such as the update of `cloudflare_dns_record.www`. This
// is what they are given about that change. `changeContextFinder` in verify-plan.ts builds it.
import type { Instance } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import type { JoinedSecrets } from "./rules/judge-joined-secrets.js";
import { DifferenceDescriber } from "./values/difference-describer.js";

/** The change itself is `facts.change`. */
export interface ChangeContext {
  /** What is known of the object's values: which are read-only or secret, and which mean "not set". */
  readonly facts: TypeFacts;
  /** Puts the change's differences into words, with secrets masked. */
  readonly describer: DifferenceDescriber;
  readonly plan: Plan;
  /**
   * The instance that managed the same object in the state from before the upgrade, such as `cloudflare_record.www`.
   */
  readonly original: Instance | undefined;
  /**
   * The instances of that state that managed the object as a part of something larger. For example, a v4
   * `cloudflare_zone_settings_override` covers each `cloudflare_zone_setting` of its zone.
   */
  readonly coveringInstances: readonly Instance[];
  /** The upgrade has already been applied once, and Terraform still plans this change. */
  readonly wasApplied?: boolean | undefined;
  /** The object's secrets that were separate resources under the old provider, such as `cloudflare_worker_secret`. */
  readonly joinedSecrets?: JoinedSecrets | undefined;
}

export type GetChangeContext = (change: Change) => ChangeContext;
