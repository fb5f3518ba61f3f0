// The provider's own state upgrade can lose a value that the live object still has. For example, a cron trigger's
// `schedules` is null afterwards, and no refresh reads it again. The Terraform plan then shows no old value, and so
// hides whether an update would change it. This file takes such values from the original state, from before the
// upgrade.
import { findValues, hasNonZeroValue, isObject, type Json, type Path, valueAt, withValueAt } from "../../base/json.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import { argumentRuleAt } from "../../playbook/new-patterns.js";
import { withNewNames } from "../../playbook/playbook.js";
import { findEmptiedAttributes } from "../../provider/find-lost-values.js";
import { childShape, type Shape } from "../../provider/shape.js";
import type { Instance } from "../../state/state.js";
import { TypeFacts } from "../../type-facts/type-facts.js";

/**
 * Returns the plan's `before`, with the values put back that the upgrade lost and that no refresh is known to read.
 * Secrets are not put back: `judgeOriginals` checks those, because the user may have decided to do without one.
 */
export function withLostValues(facts: TypeFacts, original: Instance | undefined): Json {
  const { before, after } = facts.change;
  if (!original) return before;
  const originalAttributes = withNewNames(facts.playbook.forType(original.type), original.attributes);
  const shouldRestore = (path: Path): boolean => {
    if (facts.isSecret(path) || facts.isReadOnly(path)) return false;
    // If a refresh reads the attribute, then null is its live value. Without `facts.requests`, nothing is known of what
    // a refresh reads.
    return !facts.requests || facts.isWriteOnly(path);
  };

  let restored: Json = before;
  for (const pattern of findEmptiedAttributes(originalAttributes, before)) {
    // A pattern has no list indexes, so `rules.description` finds one value in each rule.
    const emptied = findValues(before, pattern);
    const originalValues = findValues(originalAttributes, pattern);
    // The values are paired by position, which needs the same number on both sides.
    if (emptied.length !== originalValues.length) continue;
    for (const [index, { path }] of emptied.entries()) {
      if (!shouldRestore(path)) continue;
      const oldValue = wrapElements(originalValues[index]?.value ?? null, argumentRuleAt(facts.typePlaybook, pattern));
      const value = toTargetShape(oldValue, valueAt(after, path), facts.locate(path).shape);
      restored = withValueAt(restored, path, value);
    }
  }
  return restored;
}

/**
 * Turns each element of a list into an object, if the playbook's rule for the argument says that the new provider needs
 * that. With `wrap: cron`:
 *
 *   ["0 0 * * *"]
 *   ->
 *   [{ cron: "0 0 * * *" }]
 */
function wrapElements(value: Json, rule: ArgumentRule | undefined): Json {
  const name = rule?.wrap;
  if (name === undefined || !Array.isArray(value)) return value;
  return value.map((item) => (isObject(item) ? item : { [name]: item }));
}

/**
 * Converts a value of the original state to `shape`, its type in the new provider's schema. The old provider stored an
 * object as a list of one, and `""`, 0 or false for whatever was not set. This undoes both, but keeps such a zero value
 * if the plan has it too.
 *
 *   [{ ttl: 60, mode: "" }]
 *   ->
 *   { ttl: 60 }
 */
function toTargetShape(value: Json, planned: Json | undefined, shape: Shape | undefined): Json {
  const convertChild = (item: Json, step: string | number): Json => {
    const itemShape = typeof shape === "object" ? childShape(shape, step) : undefined;
    return toTargetShape(item, valueAt(planned, [step]), itemShape);
  };
  if (Array.isArray(value)) {
    const isNowObject = isObject(planned) || (typeof shape === "object" && "object" in shape);
    return isNowObject ? toTargetShape(value[0] ?? null, planned, shape) : value.map(convertChild);
  }
  if (!isObject(value)) return value;
  const kept = Object.entries(value).filter(
    ([name, item]) => hasNonZeroValue(item) || valueAt(planned, [name]) === item,
  );
  return Object.fromEntries(kept.map(([name, item]) => [name, convertChild(item, name)]));
}
