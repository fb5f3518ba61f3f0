// The rule of `verify` for a root module's outputs. Other states may read them, so an upgrade should not change them.
//
//   "a.example.com"         ->  "a"                   blocked: another value
//   [{ id = "a" }]          ->  { id = "a" }          review: the same values in another shape
//   { ttl = 1, old = "x" }  ->  { ttl = 1 }           review: an attribute comes or goes, which is a shape too
//   "a"                     ->  (known after apply)   review: it cannot be compared
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import { formatPath, isObject, type Json, type JsonObject, leafValues, type Path, valueAt } from "../../base/json.js";
import { redact } from "../../base/text/redact.js";
import { formatList, oneLine, truncateList } from "../../base/text/words.js";
import type { OutputChange, Plan } from "../../terraform-plan/plan.js";
import { fingerprintOf } from "../acceptance.js";
import type { Assessment, Level } from "../verification.js";

const MAX_NAMED_PATHS = 5;
const MAX_VALUE_LENGTH = 80;

/** These are also the names by which tfmend.yaml accepts a change of an output. */
type OutputDifferenceKind = "value" | "shape" | "unknown";

interface OutputDifference {
  readonly kind: OutputDifferenceKind;
  readonly path: Path;
  readonly before: Json | undefined;
  readonly after: Json | undefined;
}

/** Judges each output that the plan changes. `secrets` are texts that the reasons must not show. */
export function judgeOutputs({ outputs = [] }: Plan, secrets: readonly string[]): Assessment[] {
  return outputs.flatMap((output) => judgeOutput(output, secrets));
}

/** Returns one assessment for each kind of difference that an output has. */
function judgeOutput(output: OutputChange, secrets: readonly string[]): Assessment[] {
  const assess = (level: Level, change: string, reason: string, values: Json): Assessment => ({
    address: `output.${output.name}`,
    level,
    change,
    reason,
    values: fingerprintOf(values, output.isSensitive),
  });
  if (output.isDeleted) return [assess("blocked", "destroy", "The plan removes this output.", output.before)];

  const differences = diffOutput(output.before, output.after, [], new Set(output.unknown.map(formatPath)));
  return [...groupBy(differences, ({ kind }) => kind)].map(([kind, group]) => {
    const values = group.map(({ path, before = null, after = null }) => [[...path], before, after]);
    return assess(kind === "value" ? "blocked" : "review", kind, reasonFor(kind, group, output, secrets), values);
  });
}

function reasonFor(
  kind: OutputDifferenceKind,
  differences: readonly OutputDifference[],
  { isSensitive }: OutputChange,
  secrets: readonly string[],
): string {
  const displayPath = ({ path }: OutputDifference): string =>
    isSensitive || path.length === 0 ? "it" : oneLine(formatPath(path));
  const displayValue = (value: Json | undefined): string => {
    const text = redact(oneLine(JSON.stringify(value ?? null)), secrets);
    return text.length > MAX_VALUE_LENGTH ? `a value of ${text.length} characters` : text;
  };
  const displayChange = (difference: OutputDifference): string => {
    if (isSensitive) return "its sensitive value";
    return `${displayPath(difference)} from ${displayValue(difference.before)} to ${displayValue(difference.after)}`;
  };

  switch (kind) {
    case "value":
      return `The apply changes ${listFirstFew(differences.map(displayChange))}. Whatever reads this output gets another value.`;
    case "shape":
      return `Its shape changes at ${listFirstFew(differences.map(displayPath))}. Check whatever reads this output.`;
    case "unknown":
      return `The plan knows ${listFirstFew(differences.map(displayPath))} only after the apply, so that could not be compared.`;
  }
}

function listFirstFew(texts: readonly string[]): string {
  return formatList(truncateList([...new Set(texts)], MAX_NAMED_PATHS));
}

/** Compares the old and new value at one path of an output. Undefined means that the side has no such attribute. */
function diffOutput(
  before: Json | undefined,
  after: Json | undefined,
  path: Path,
  unknownPaths: ReadonlySet<string>,
): OutputDifference[] {
  const differenceHere = (kind: OutputDifferenceKind): OutputDifference => ({ kind, path, before, after });
  const diffChildren = (steps: Iterable<string | number>): OutputDifference[] =>
    [...new Set(steps)].flatMap((step) =>
      diffOutput(valueAt(before, [step]), valueAt(after, [step]), [...path, step], unknownPaths),
    );

  if (unknownPaths.has(formatPath(path))) return [differenceHere("unknown")];
  if (isDeepStrictEqual(before, after)) return [];
  if (isObject(before) && isObject(after)) {
    // A map from names to IDs that loses a name has lost a value. An object that loses an attribute has another shape.
    if (areMapsOfStrings(before, after) && losesKey(before, after, path, unknownPaths))
      return [differenceHere("value")];
    return diffChildren([...Object.keys(before), ...Object.keys(after)]);
  }
  if (Array.isArray(before) && Array.isArray(after) && before.length === after.length)
    return diffChildren(before.keys());
  if (before === undefined || after === undefined) return [differenceHere("shape")];
  if (haveSameLeaves(before, after)) return [differenceHere("shape")];

  // The old provider stored a single block as a list of one, which is now an object.
  if (Array.isArray(before) && before.length === 1 && isObject(after))
    return [differenceHere("shape"), ...diffOutput(before[0], after, path, unknownPaths)];
  // An attribute that was null and now has a value counts like a new attribute.
  const fillsInAttribute = typeof path.at(-1) === "string" && before === null;
  return [differenceHere(fillsInAttribute ? "shape" : "value")];
}

/** A plan does not say whether a value is a map or an object. One with only non-empty strings is taken to be a map. */
function areMapsOfStrings(before: JsonObject, after: JsonObject): boolean {
  const values = [...Object.values(before), ...Object.values(after)];
  return values.every((value) => typeof value === "string" && value !== "");
}

/** A key whose value is known only after apply is missing from `after`, but is not lost. */
function losesKey(before: JsonObject, after: JsonObject, path: Path, unknownPaths: ReadonlySet<string>): boolean {
  return Object.keys(before).some((key) => !Object.hasOwn(after, key) && !unknownPaths.has(formatPath([...path, key])));
}

/** Returns whether two values differ only in their nesting, in their types, or in how they spell "not set". */
function haveSameLeaves(before: Json, after: Json): boolean {
  const textsIn = (value: Json): string[] =>
    leafValues(value)
      .filter((leaf) => leaf.value)
      .map((leaf) => String(leaf.value));
  return isDeepStrictEqual(textsIn(before), textsIn(after));
}
