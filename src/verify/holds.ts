// To hold an object is to leave it unwritten, by `ignore_changes`. Only the user decides that.
import { isEmpty, isObject, isWithin, overlaps, type Path, valueAt } from "../base/json.js";
import { hclString } from "../hcl/write-hcl.js";
import type { TypeSchema } from "../provider/schema.js";
import { childShape, type Shape } from "../provider/shape.js";
import type { Hold } from "../settings/settings.js";
import { type Address, isName, namesFor } from "../state/address.js";
import type { Plan } from "../terraform-plan/plan.js";
import { diffValues } from "../type-facts/diff-values.js";
import { notComputable } from "../type-facts/left-to-provider.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import type { Assessment } from "./verification.js";

/** The holds that name an instance. */
export function holdsOf(address: Address, holds: readonly Hold[]): Hold[] {
  const names = namesFor(address);
  return holds.filter((hold) => names.includes(hold.address));
}

/** What is said of a held attribute no longer applies, as long as the plan leaves the object unwritten. */
export function applyHolds(assessment: Assessment, plan: Plan, holds: readonly Hold[]): Assessment {
  if (assessment.level === "harmless" || holds.length === 0) return assessment;
  const change = plan.changes.find(({ label }) => label === assessment.address);
  if (change?.action !== "no-op") return assessment;
  const hold = holdsOf(change.address, holds).find(({ ignore }) => isWithin(assessment.change, ignore));
  if (!hold) return assessment;
  return {
    ...assessment,
    level: "harmless",
    reason: `${assessment.change} is held: ${hold.reason}`,
    remedy: undefined,
  };
}

/**
 * The lists of `ignore_changes` that may leave an object unwritten, the narrowest first. None names an index, since an
 * element that is added later would then get the values of another.
 */
export function ignoreListsFor(facts: TypeFacts, alsoNamed: readonly string[]): string[][] {
  const { before, after, unknown, action } = facts.change;
  if (action !== "update" && action !== "replace" && action !== "no-op") return [];
  const isLeftOut = (path: Path): boolean => facts.isOptionalComputed(path);
  const differences = diffValues(before, after, {
    unknown,
    isAsUnset: (value) => value === null,
    isSlight: ({ kind }) => kind === "unknown",
  }).filter(({ path }) => !facts.isReadOnly(path) && path.length > 0);
  const differing = differences.filter(({ kind, path }) => kind !== "unknown" || !isLeftOut(path));
  const named = alsoNamed.filter((name) => facts.schema?.attributes[name] && !facts.isReadOnly([name]));

  // Of a replacement, all but what forces it is unknown.
  if (action === "replace") {
    const forcing = (facts.change.replacePaths ?? []).map((path) =>
      ignoreEntry(beforeAnyIndex(path, facts), facts.schema),
    );
    return forcing.length > 0 ? [[...new Set(forcing)]] : [];
  }
  const exact = [...differing.map(({ path }) => path), ...notComputable(facts, []), ...named.map((name) => [name])];
  const unsettled = differences.filter((one) => !isEmpty(one.before)).map(({ path }) => path);
  const lists = [
    exact.map((path) => beforeAnyIndex(path, facts)),
    exact.map((path) => path.slice(0, 1)),
    [...exact, ...unsettled].map((path) => path.slice(0, 1)),
  ].map((paths) => [...new Set(outermost(paths).map((path) => ignoreEntry(path, facts.schema)))].sort());
  return [...new Map(lists.map((list) => [list.join(), list])).values()].filter((list) => list.length > 0);
}

/** Terraform ignores a value inside an object only where both the state and the configuration have that object. */
function beforeAnyIndex(path: Path, facts: TypeFacts): Path {
  const { before, after } = facts.change;
  const isHolder = (length: number): boolean =>
    [before, after].every((side) => isObject(valueAt(side, path.slice(0, length))));
  // A map's keys can be sensitive too.
  if (facts.change.sensitive.some((marked) => marked.length < path.length && overlaps(marked, path)))
    return path.slice(0, 1);
  let length = 1;
  while (length < path.length && isHolder(length)) length++;
  return path.slice(0, length);
}

function outermost(paths: readonly Path[]): Path[] {
  return paths.filter((path) => !paths.some((other) => other.length < path.length && overlaps(other, path)));
}

/** A path as `ignore_changes` spells it: `deployment_configs.production.env_vars["KEY"]`. */
export function ignoreEntry(path: Path, schema: TypeSchema | undefined): string {
  let shape: Shape | undefined = schema && { object: schema.attributes };
  let entry = "";
  for (const step of path) {
    const isKey: boolean = (typeof shape === "object" && "map" in shape) || !isName(String(step));
    entry += isKey ? `[${hclString(String(step))}]` : `${entry && "."}${step}`;
    shape = typeof shape === "object" ? childShape(shape, step) : undefined;
  }
  return entry;
}
