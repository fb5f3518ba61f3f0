// Predicts what a provider release does with a state entry, if the release's binary is not installed or `--no-probe` is
// given. The prediction comes from a catalog, which holds the schemas of a release and measurements of its upgraders
// (its code that reads old entries). For example, with the catalog of 5.22.0, a stored `cloudflare_record` moves to
// `cloudflare_dns_record`, but is refused with "name is required for DNS record migration" if its `name` is null.
import { findValues, isEmpty, type JsonObject, pathsOverlap } from "../base/json.js";
import { type CatalogType, lossPattern, type MeasuredRefusal, type MeasuredUpgrader } from "./catalog.js";
import { findLostWatchedValues } from "./find-lost-values.js";
import {
  isAtCurrentVersion,
  type Provider,
  refusal,
  refusedByTerraform,
  type StateUpgradeRequest,
  type StateUpgradeResult,
  type WatchedValue,
} from "./provider.js";
import { Releases } from "./releases.js";
import { dropUnsupported, findShapeProblems } from "./shape.js";

/**
 * Opens the catalog of the measured release that is nearest to `target`, without the types that were added after
 * `target`.
 */
export function openCatalog(releases: Releases, target: string): Provider {
  const { release, types } = releases.catalog(releases.nearestMeasuredRelease(target));
  const schemas = new Map(Object.entries(types).filter(([type]) => !releases.isAddedAfter(type, target)));
  return {
    basis: "catalog",
    release,
    schema: (type) => schemas.get(type),
    tryUpgrade: (request) => Promise.resolve(predictUpgrade(request, schemas.get(request.to), releases)),
    readsAsMoved: (from, to) => schemas.get(to)?.readsAsMoved?.includes(from) ?? false,
    close: () => undefined,
  };
}

function predictUpgrade(
  request: StateUpgradeRequest,
  type: CatalogType | undefined,
  releases: Releases,
): StateUpgradeResult {
  if (!type) return refusal("type-gone");
  const terraformRefusal = refusedByTerraform(request, type);
  if (terraformRefusal) return terraformRefusal;

  const { object, to } = request;
  // Terraform 0.11 and older stored attributes as a flat map of strings, and not as JSON.
  if (object.flat)
    return refusal("refused", { diagnostic: "It is stored as attributes_flat, which this provider does not read" });
  if (isAtCurrentVersion(request, type)) return predictWithoutUpgrader(request, type);

  // `readers` is keyed by the stored type, then by its schema version, then by the major release that wrote the entry.
  // Under another type than `to`, it lists movers, which are the provider's code for a `moved` block.
  const upgradersByVersion = type.readers?.[object.type];
  if (!upgradersByVersion && to !== object.type) return refusal("no-mover");
  const upgradersByMajor = upgradersByVersion?.[object.schemaVersion] ?? {};
  // Which major release wrote the entry matters only if the catalog has an upgrader for each, such as v4 and v5.
  const upgraders = Object.values(upgradersByMajor);
  const upgrader = upgraders.length > 1 ? upgradersByMajor[releases.majorThatWrote(object, type)] : upgraders[0];
  if (upgrader) return predictWithUpgrader(request, type, upgrader, releases);
  return refusal("refused", { diagnostic: `It has no upgrader for schema version ${object.schemaVersion}` });
}

/** At the current schema version, Terraform drops the attributes that the schema lacks, and the rest must decode. */
function predictWithoutUpgrader(request: StateUpgradeRequest, type: CatalogType): StateUpgradeResult {
  const stored = request.object.attributes;
  const { mismatches, unsupported } = findShapeProblems(stored, type.attributes);
  if (mismatches.length) return refusal("decode", { mismatches });
  const upgraded = unsupported.length ? dropUnsupported(stored, type.attributes) : stored;
  return { ok: true, lost: findLostWatchedValues(request, upgraded) };
}

function predictWithUpgrader(
  { object, watch }: StateUpgradeRequest,
  type: CatalogType,
  upgrader: MeasuredUpgrader,
  releases: Releases,
): StateUpgradeResult {
  const oldSchema = upgrader.decodesAs === "previous" ? releases.oldSchemaOf(object.type) : undefined;
  const problems = findShapeProblems(object.attributes, (oldSchema ?? type).attributes);
  const refusals = (upgrader.refuses ?? []).filter((measuredRefusal) =>
    refusalApplies(measuredRefusal, object.attributes),
  );

  // `problems.unsupported` has the stored attributes that the schema lacks. Only a strict upgrader fails on those.
  const unsupported = upgrader.strict ? [...problems.unsupported] : [];
  // An attribute that is refused just for being present, whatever its value, counts as unsupported too.
  for (const { when } of refusals) {
    if (when?.is === "present") unsupported.push(...findValues(object.attributes, when.path).map(({ path }) => path));
  }
  if (problems.mismatches.length || unsupported.length)
    return refusal("decode", { mismatches: problems.mismatches, unsupported });

  const [firstRefusal] = refusals;
  if (firstRefusal)
    return refusal(firstRefusal.crashes ? "crashed" : "refused", { diagnostic: firstRefusal.diagnostic });

  // `watch` lists the secrets, IDs and other values that should survive the upgrade.
  const isLost = (watched: WatchedValue): boolean => {
    if (upgrader.loses?.includes(lossPattern(watched))) return true;
    // The upgrader never reads an attribute that its schema lacks, so a secret in one is lost.
    return watched.kind === "secret" && problems.unsupported.some((path) => pathsOverlap(path, watched.path));
  };
  return { ok: true, lost: watch.filter(isLost) };
}

/** Whether an entry has the value for which the upgrader was measured to return an error. */
function refusalApplies({ when }: MeasuredRefusal, attributes: JsonObject): boolean {
  if (!when) return true;
  // "other-than", "null" and "empty" are measured on top-level attributes only, so their path is a plain name.
  if (when.is === "other-than") return attributes[when.path] !== when.value;
  if (when.is === "null") return (attributes[when.path] ?? null) === null;
  if (when.is === "empty") return isEmpty(attributes[when.path]);

  const values = findValues(attributes, when.path);
  return when.is === "present" ? values.length > 0 : values.some(({ value }) => !isEmpty(value));
}
