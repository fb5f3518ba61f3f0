import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import { formatPath, isObject, type Json, type JsonObject, leaves, type Path, valueAt } from "../../base/json.js";
import { redact } from "../../base/text/redact.js";
import { atMost, listed, oneLine } from "../../base/text/words.js";
import type { OutputChange, Plan } from "../../terraform-plan/plan.js";
import { fingerprintOf } from "../acceptance.js";
import type { Assessment, Level } from "../verification.js";

const MOST_PLACES = 5;
const LONGEST_VALUE = 80;

type Kind = "value" | "shape" | "unknown";

interface Found {
  readonly kind: Kind;
  readonly path: Path;
  readonly before: Json | undefined;
  readonly after: Json | undefined;
}

/** Other states read the outputs. Another value is blocked, and another shape around the same values is for review. */
export function judgeOutputs({ outputs = [] }: Plan, secrets: readonly string[]): Assessment[] {
  return outputs.flatMap((output) => judgeOutput(output, secrets));
}

function judgeOutput(output: OutputChange, secrets: readonly string[]): Assessment[] {
  const judge = (level: Level, change: string, reason: string, values: Json): Assessment => ({
    address: `output.${output.name}`,
    level,
    change,
    reason,
    values: fingerprintOf(values, output.isSensitive),
  });
  if (output.isDeleted) return [judge("blocked", "destroy", "The plan removes this output.", output.before)];

  const found = compare(output.before, output.after, [], new Set(output.unknown.map(formatPath)));
  const place = ({ path }: Found): string =>
    output.isSensitive || path.length === 0 ? "it" : oneLine(formatPath(path));
  const show = (value: Json | undefined): string => {
    const text = redact(oneLine(JSON.stringify(value ?? null)), secrets);
    return text.length > LONGEST_VALUE ? `a value of ${text.length} characters` : text;
  };
  const withValues = (one: Found): string =>
    output.isSensitive ? "its sensitive value" : `${place(one)} from ${show(one.before)} to ${show(one.after)}`;
  const sentences: Record<Kind, (some: Found[]) => string> = {
    value: (some) =>
      `The apply changes ${firstFew(some.map(withValues))}. Whatever reads this output gets another value.`,
    shape: (some) => `Its shape changes at ${firstFew(some.map(place))}. Check whatever reads this output.`,
    unknown: (some) =>
      `The plan knows ${firstFew(some.map(place))} only after the apply, so that could not be compared.`,
  };
  return [...groupBy(found, ({ kind }) => kind)].map(([kind, some]) => {
    const values = some.map(({ path, before = null, after = null }) => [[...path], before, after]);
    return judge(kind === "value" ? "blocked" : "review", kind, sentences[kind](some), values);
  });
}

function firstFew(texts: readonly string[]): string {
  return listed(atMost([...new Set(texts)], MOST_PLACES));
}

function compare(before: Json | undefined, after: Json | undefined, path: Path, unknown: ReadonlySet<string>): Found[] {
  const found = (kind: Kind): Found[] => [{ kind, path, before, after }];
  const inside = (steps: Iterable<string | number>): Found[] =>
    [...new Set(steps)].flatMap((step) =>
      compare(valueAt(before, [step]), valueAt(after, [step]), [...path, step], unknown),
    );

  if (unknown.has(formatPath(path))) return found("unknown");
  if (isDeepStrictEqual(before, after)) return [];
  if (isObject(before) && isObject(after)) {
    const keys = [...Object.keys(before), ...Object.keys(after)];
    return isMapOfOneKind(before, after) && !hasSameKeys(before, after, path, unknown) ? found("value") : inside(keys);
  }
  if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) return inside(before.keys());
  if (before === undefined || after === undefined) return found("shape");
  if (holdsSameValues(before, after)) return found("shape");
  // Inside an object, a block of one has become an object, or an attribute is filled in that was not.
  if (Array.isArray(before) && before.length === 1 && isObject(after))
    return [...found("shape"), ...compare(before[0], after, path, unknown)];
  return found(typeof path.at(-1) === "string" && before === null ? "shape" : "value");
}

/** A map from names to IDs that loses a name has lost a value. An object that loses an attribute has another shape. */
function isMapOfOneKind(before: JsonObject, after: JsonObject): boolean {
  const values = [...Object.values(before), ...Object.values(after)];
  return values.every((value) => typeof value === "string" && value !== "");
}

function hasSameKeys(before: JsonObject, after: JsonObject, path: Path, unknown: ReadonlySet<string>): boolean {
  return Object.keys(before).every((key) => Object.hasOwn(after, key) || unknown.has(formatPath([...path, key])));
}

/** Whether two values differ only in their nesting, their types or how they spell "nothing". */
function holdsSameValues(one: Json, other: Json): boolean {
  const texts = (value: Json): string[] => leaves(value).flatMap((leaf) => (leaf.value ? [String(leaf.value)] : []));
  return isDeepStrictEqual(texts(one), texts(other));
}
