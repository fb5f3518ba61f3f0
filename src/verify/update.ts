import type { Instance } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import type { Joined } from "./rules/judge-joined.js";
import { Wording } from "./values/describe-difference.js";

/** One planned change, with all that is known of it. */
export interface Update {
  readonly facts: TypeFacts;
  readonly wording: Wording;
  readonly plan: Plan;
  /** The instance of the original state that it carries on. */
  readonly original: Instance | undefined;
  /** The instances of the original state that managed it as a part of something larger. */
  readonly covering: readonly Instance[];
  /** The upgrade's apply has been made, and this update is still planned. */
  readonly wasApplied?: boolean | undefined;
  /** The secrets that resources of their own gave this object. */
  readonly joined?: Joined | undefined;
}
