import type { Instance } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import type { JoinedSecrets } from "./rules/judge-joined-secrets.js";
import { DifferenceDescriber } from "./values/difference-describer.js";

/** All that a rule may need to judge one planned change. The change itself is `facts.change`. */
export interface ChangeContext {
  readonly facts: TypeFacts;
  readonly describer: DifferenceDescriber;
  readonly plan: Plan;
  /** The instance of the original state that managed the same object, if there is one. */
  readonly original: Instance | undefined;
  /** The original instances that managed the object as a part of something larger, such as all of a zone's settings. */
  readonly coveringInstances: readonly Instance[];
  /** The upgrade has already been applied, and this update is still planned. */
  readonly wasApplied?: boolean | undefined;
  /** The object's secrets that were separate resources under the old provider. */
  readonly joinedSecrets?: JoinedSecrets | undefined;
}

export type GetChangeContext = (change: Change) => ChangeContext;
