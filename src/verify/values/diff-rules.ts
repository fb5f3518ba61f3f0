import type { Path } from "../../base/json.js";
import { type Difference, type DiffRules, diffValues } from "../../type-facts/diff-values.js";
import type { ChangeContext } from "../change-context.js";
import { isHarmless } from "./why-harmless.js";

/**
 * Returns the rules by which `verify` compares two versions of a change's object, using all that is known of its type.
 */
export function diffRules(context: ChangeContext, unknown: readonly Path[]): DiffRules {
  return {
    unknown,
    meansUnset: (value, path) => context.facts.meansUnset(value, path),
    isSameElementDespite: (difference) => difference.kind === "unknown" || isHarmless(difference, context),
  };
}

/** Returns the differences between the `before` and `after` of a planned change. */
export function plannedDifferences(context: ChangeContext): Difference[] {
  const { before, after, unknown } = context.facts.change;
  return diffValues(before, after, diffRules(context, unknown));
}
