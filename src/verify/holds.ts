// If no line of HCL makes an update harmless, the user can choose a hold: `fix` adds attributes to the block's
// `ignore_changes`, so that Terraform plans no update at all. The hold is recorded in tfmend.yaml:
//
//   { address: cloudflare_zero_trust_access_application.wiki, ignore: [policies], reason: WHY, release: 5.22.0 }
//
// This file keeps `verify` from blocking what is held, and works out which attributes a new hold would name.
import { isEmpty, isObject, isWithinPatterns, type Path, pathsOverlap, valueAt } from "../base/json.js";
import { hclString } from "../hcl/write-hcl.js";
import type { TypeSchema } from "../provider/schema.js";
import { childShape, type Shape } from "../provider/shape.js";
import type { Hold } from "../settings/settings.js";
import { type Address, coveringAddresses, isHclIdentifier } from "../state/address.js";
import type { Plan } from "../terraform-plan/plan.js";
import { diffValues, strictDiffRules } from "../type-facts/diff-values.js";
import { objectsThatForceUpdate } from "../type-facts/settable-values.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import type { Assessment } from "./verification.js";

/** Returns the holds that name an instance or its whole resource. */
export function holdsOf(address: Address, holds: readonly Hold[]): Hold[] {
  const addresses = coveringAddresses(address);
  return holds.filter((hold) => addresses.includes(hold.address));
}

/** Makes the assessment of a held attribute harmless, as long as the Terraform plan does not write the object. */
export function applyHolds(assessment: Assessment, plan: Plan, holds: readonly Hold[]): Assessment {
  if (assessment.level === "harmless" || holds.length === 0) return assessment;
  const change = plan.changes.find(({ label }) => label === assessment.address);
  if (change?.action !== "no-op") return assessment;
  const hold = holdsOf(change.address, holds).find(({ ignore }) => isWithinPatterns(assessment.change, ignore));
  if (!hold) return assessment;
  return {
    ...assessment,
    level: "harmless",
    reason: `${assessment.change} is held: ${hold.reason}`,
    // `remedy` is the live value for `fix` to write, which a held attribute does not need.
    remedy: undefined,
  };
}

/**
 * Returns the `ignore_changes` lists that may keep an object unwritten, the narrowest first, for the caller to try in
 * turn. If `ssl.method` differs, the first list is `["ssl.method"]` and the next is `["ssl"]`. The widest list adds
 * every attribute whose live value may change.
 *
 * Except for a replacement, each list also names those `extraAttributes` that are top-level arguments. No list names an
 * index, because an element that is added later would then get the values of another.
 */
export function candidateIgnoreLists(facts: TypeFacts, extraAttributes: readonly string[]): string[][] {
  const { before, after, unknown, action } = facts.change;
  if (action === "replace") return ignoreListsForReplacement(facts);
  if (action !== "update" && action !== "no-op") return [];

  // `ignore_changes` can name neither a read-only attribute nor the empty path, which is the whole object.
  const differences = diffValues(before, after, strictDiffRules(unknown)).filter(
    ({ path }) => !facts.isReadOnly(path) && path.length > 0,
  );
  // An optional and computed value is unknown as a result of the update, so it is not one of the causes.
  const causes = differences.filter(({ kind, path }) => kind !== "unknown" || !facts.isOptionalComputed(path));
  const extraNames = extraAttributes.filter((name) => facts.schema?.attributes[name] && !facts.isReadOnly([name]));
  const causePaths = [
    ...causes.map(({ path }) => path),
    ...objectsThatForceUpdate(facts, []),
    ...extraNames.map((name) => [name]),
  ];
  const pathsWithLiveValue = differences.filter((difference) => !isEmpty(difference.before)).map(({ path }) => path);

  const narrow = causePaths.map((path) => longestIgnorablePrefix(path, facts));
  const wider = causePaths.map(topLevelAttribute);
  const widest = [...causePaths, ...pathsWithLiveValue].map(topLevelAttribute);
  const lists = [narrow, wider, widest].map((paths) => toIgnoreList(paths, facts.schema));
  const uniqueLists = new Map(lists.map((list) => [list.join(), list]));
  return [...uniqueLists.values()].filter((list) => list.length > 0);
}

/** In a replacement nearly everything is unknown, so only the attributes that force the replacement are ignored. */
function ignoreListsForReplacement(facts: TypeFacts): string[][] {
  const { replacePaths = [] } = facts.change;
  const items = replacePaths.map((path) => formatIgnorePath(longestIgnorablePrefix(path, facts), facts.schema));
  return items.length > 0 ? [[...new Set(items)]] : [];
}

/**
 * Returns as much of a path as `ignore_changes` may name: for `rules[0].action`, that is `rules`. Terraform ignores a
 * value inside an object only if both the state and the configuration have that object.
 */
function longestIgnorablePrefix(path: Path, facts: TypeFacts): Path {
  const { before, after, sensitive } = facts.change;
  // The keys of a sensitive map can be secrets too, so they are not written into the configuration.
  const isInsideSensitive = sensitive.some((marked) => marked.length < path.length && pathsOverlap(marked, path));
  if (isInsideSensitive) return topLevelAttribute(path);

  const isObjectOnBothSides = (prefix: Path): boolean =>
    isObject(valueAt(before, prefix)) && isObject(valueAt(after, prefix));
  let length = 1;
  while (length < path.length && isObjectOnBothSides(path.slice(0, length))) length++;
  return path.slice(0, length);
}

function topLevelAttribute(path: Path): Path {
  return path.slice(0, 1);
}

/** Returns the sorted items of an `ignore_changes` list. A path that lies inside another is left out. */
function toIgnoreList(paths: readonly Path[], schema: TypeSchema | undefined): string[] {
  const isInsideAnother = (path: Path): boolean =>
    paths.some((outer) => outer.length < path.length && pathsOverlap(outer, path));
  const items = paths.filter((path) => !isInsideAnother(path)).map((path) => formatIgnorePath(path, schema));
  return [...new Set(items)].sort();
}

/** Returns a path as `ignore_changes` spells it: `deployment_configs.production.env_vars["KEY"]`. */
export function formatIgnorePath(path: Path, schema: TypeSchema | undefined): string {
  let shape: Shape | undefined = schema && { object: schema.attributes };
  let text = "";
  for (const step of path) {
    const name = String(step);
    const isMapKey: boolean = typeof shape === "object" && "map" in shape;
    if (isMapKey || !isHclIdentifier(name)) text += `[${hclString(name)}]`;
    else text += text === "" ? name : `.${name}`;
    shape = typeof shape === "object" ? childShape(shape, step) : undefined;
  }
  return text;
}
