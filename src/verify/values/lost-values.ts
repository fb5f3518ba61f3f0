import { findValues, holdsValue, isObject, type Json, type Path, valueAt, withValueAt } from "../../base/json.js";
import type { ArgumentRule } from "../../playbook-schema/fix-schema.js";
import { withNewNames } from "../../playbook/playbook.js";
import { ruleAt } from "../../playbook/previous-sets.js";
import { findEmptied } from "../../provider/find-lost.js";
import { childShape, type Shape } from "../../provider/shape.js";
import type { Instance } from "../../state/state.js";
import { TypeFacts } from "../../type-facts/type-facts.js";

/**
 * The object as it was before an update: the plan's, with the values put back that the provider's own upgrade lost and
 * that no refresh is known to bring back. A secret is judged apart, since the user may have decided to do without it.
 */
export function withLostValues(facts: TypeFacts, original: Instance | undefined): Json {
  const { before, after } = facts.change;
  if (!original) return before;
  const stored = withNewNames(facts.playbook.forType(original.type), original.attributes);
  const mayBeLost = (path: Path): boolean =>
    !facts.isHidden(path) && !facts.isReadOnly(path) && (!facts.requests || facts.isWriteOnly(path));

  let restored: Json = before;
  for (const pattern of findEmptied(stored, before)) {
    const [places, held] = [findValues(before, pattern), findValues(stored, pattern)];
    if (places.length !== held.length) continue;
    for (const [index, { path }] of places.entries()) {
      if (!mayBeLost(path)) continue;
      const old = wrapped(held[index]?.value ?? null, ruleAt(facts.entry, pattern));
      const value = inNewShape(old, valueAt(after, path), facts.locate(path).shape);
      restored = withValueAt(restored, path, value);
    }
  }
  return restored;
}

/** Where `["0 0 * * *"]` has become `[{ cron = "0 0 * * *" }]`. */
function wrapped(value: Json, rule: ArgumentRule | undefined): Json {
  const name = rule?.wrap;
  if (name === undefined || !Array.isArray(value)) return value;
  return value.map((item) => (isObject(item) ? item : { [name]: item }));
}

/** The old plugin SDK keeps an object in a list of one, and stores a zero value for whatever is not set. */
function inNewShape(value: Json, planned: Json | undefined, shape: Shape | undefined): Json {
  const inner = (step: string | number): Shape | undefined =>
    typeof shape === "object" ? childShape(shape, step) : undefined;
  const isNowObject = isObject(planned) || (typeof shape === "object" && "object" in shape);
  if (Array.isArray(value) && isNowObject) return inNewShape(value[0] ?? null, planned, shape);
  if (Array.isArray(value)) return value.map((item, at) => inNewShape(item, valueAt(planned, [at]), inner(at)));
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([name, item]) => holdsValue(item) || valueAt(planned, [name]) === item);
  return Object.fromEntries(
    members.map(([name, item]) => [name, inNewShape(item, valueAt(planned, [name]), inner(name))]),
  );
}
