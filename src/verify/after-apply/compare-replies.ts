import {
  holdsValue,
  isEmpty,
  isObject,
  isWithin,
  type Json,
  leaves,
  type Path,
  patternOf,
  valueAt,
} from "../../base/json.js";
import { type Difference, diffValues } from "../../type-facts/diff-values.js";
import { isBookkeepingName, type TypeFacts } from "../../type-facts/type-facts.js";
import type { RecordedObject } from "../apply-record.js";
import { asAttributes } from "../dry-run/as-attributes.js";
import { diffRules } from "../rules/judge-update.js";
import type { Update } from "../update.js";
import { whyHarmless } from "../values/why-harmless.js";

type Derivation = Exclude<NonNullable<TypeFacts["entry"]["assigned"]>[number], string>;

/** How an object differs from its record, apart from what was foretold and what only moves on with every write. */
export function unexpectedDifferences(object: RecordedObject, reply: Json, update: Update): Difference[] {
  const { facts, plan } = update;
  const [before, after] = [asAttributes(object, object.reply, facts), asAttributes(object, reply, facts)];
  const matters = (one: Difference): boolean => {
    if (isSetByApi(one, facts)) return isSwitchedOff(one);
    if (stillRepeats(one, after, facts)) return false;
    return whyHarmless(one, facts, plan) === undefined && !isFilledIn(one, facts);
  };
  const rules = diffRules(update, []);
  const differences = diffValues(before, after, { ...rules, isSlight: (one) => !matters(one) }).filter(matters);
  return [...differences, ...lostReplyFields(object.reply, reply, [], facts)].filter(
    (one) => !isForetold(one, object, after, facts),
  );
}

/** The provider does not know such a field, and the API works it out again at a write, as it does a tunnel's `warp-routing`. */
function isSetByApi({ path, before, holder }: Difference, facts: TypeFacts): boolean {
  return facts.isForeign(path) && facts.isAssigned(before, path, holder);
}

/** Such a field may take another value, but something that was on must stay on. */
function isSwitchedOff({ before, after }: Difference): boolean {
  return leaves(before).some(({ path, value }) => value === true && valueAt(after, path) !== true);
}

/** A rule without a `ref` of its own has its ID there, and gets a new ID whenever its ruleset is written. */
function stillRepeats({ path, before, after, holder }: Difference, reply: Json, facts: TypeFacts): boolean {
  const mayRepeat = derivationsOf(patternOf(path), facts).some(({ repeats }) => repeats !== undefined);
  if (!mayRepeat) return false;
  return facts.isAssigned(before, path, holder) && facts.isAssigned(after, path, valueAt(reply, path.slice(0, -1)));
}

/** The API often spells out `false` or `""` for a field that it left out before. */
function isFilledIn({ kind, path, before, after }: Difference, facts: TypeFacts): boolean {
  if (kind !== "value") return false;
  if (isEmpty(before) && isEmpty(after)) return facts.isForeign(path);
  return before === null && !holdsValue(after) && !holdsValue(facts.defaultAt(path));
}

/** An edit of `rules` does not explain the loss of `rules.unknown_field`, unless the object around that is gone. */
function isForetold({ path }: Difference, { foretold }: RecordedObject, after: Json, facts: TypeFacts): boolean {
  const pattern = patternOf(path);
  if (facts.isForeign(path) && !isEmpty(valueAt(after, path.slice(0, -1)))) return foretold.includes(pattern);
  const overlaps = (own: string): boolean => foretold.some((other) => isWithin(own, [other]) || isWithin(other, [own]));
  if (overlaps(pattern)) return true;
  return !isEmpty(valueAt(after, path)) && sourcesOf(pattern, facts).some(overlaps);
}

/** The attributes from which the API works this one out. An SRV record's `content` follows from its `data`. */
function sourcesOf(pattern: string, facts: TypeFacts): string[] {
  return derivationsOf(pattern, facts).flatMap(({ repeats, when }) => repeats ?? when?.attribute ?? []);
}

/** The playbook's `assigned` entries that say how the API works this attribute out. */
function derivationsOf(pattern: string, { entry: typePlaybook }: TypeFacts): Derivation[] {
  const described = (typePlaybook.assigned ?? []).filter((assigned) => typeof assigned !== "string");
  return described.filter(({ attribute }) => attribute === pattern);
}

/** A field that no request can write may change by itself, but it does not go away. */
function lostReplyFields(before: Json, after: Json, parent: Path, facts: TypeFacts): Difference[] {
  if (!isObject(before) || !isObject(after)) return [];
  return Object.entries(before).flatMap(([name, value]): Difference[] => {
    const path = [...parent, name];
    const now = after[name];
    if (now !== undefined) return facts.isReadOnly(path) ? [] : lostReplyFields(value, now, path, facts);
    const isLost = holdsValue(value) && facts.isForeign(path) && facts.isBeyondUpdate(path);
    if (!isLost || isBookkeepingName(name)) return [];
    return [{ kind: "value", path, before: value, after: null, holder: before }];
  });
}
