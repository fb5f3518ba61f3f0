// `verify` compares two versions of an object with all that it knows of the object's type. For example, `comment` going
// from `""` to null is then a difference of the kind `empty`, and not a changed value. And a list element that differs
// only in a read-only value is still the same element, and not one removed and another added.
import type { Path } from "../../base/json.js";
import { type Difference, type DiffRules, diffValues } from "../../type-facts/diff-values.js";
import type { ChangeContext } from "../change-context.js";
import { isHarmless } from "./why-harmless.js";

/** Returns the rules for `diffValues`. `unknown` has the paths of the new values that are known only after apply. */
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
