import { findValues, isEmpty, type JsonObject, overlaps } from "../base/json.js";
import { type CatalogType, lossName, type MeasuredRefusal, type Reader } from "./catalog.js";
import { findLost } from "./find-lost.js";
import {
  type Answer,
  isCurrent,
  type Provider,
  type Question,
  refusal,
  refusedByTerraform,
  type Watched,
} from "./provider.js";
import { Releases } from "./releases.js";
import { dropUnsupported, findProblems } from "./shape.js";

/** Answers for a release from the catalog that stands in for it. */
export function openCatalog(releases: Releases, target: string): Provider {
  const { release, types } = releases.catalog(releases.standInFor(target));
  const schemas = new Map(Object.entries(types).filter(([type]) => releases.hasArrived(type, target)));
  return {
    basis: "catalog",
    release,
    schema: (type) => schemas.get(type),
    ask: (question) => {
      const type = schemas.get(question.to);
      return Promise.resolve(
        type ? (refusedByTerraform(question, type) ?? predict(question, type, releases)) : refusal("type-gone"),
      );
    },
    readsAsMoved: (from, to) => schemas.get(to)?.readsAsMoved?.includes(from) ?? false,
    close: () => undefined,
  };
}

function predict(question: Question, type: CatalogType, releases: Releases): Answer {
  const { object, to } = question;
  if (object.flat)
    return refusal("refused", { diagnostic: "It is stored as attributes_flat, which this provider does not read" });
  if (isCurrent(question, type)) {
    const { mismatches, unsupported } = findProblems(object.attributes, type.attributes);
    if (mismatches.length) return refusal("decode", { mismatches });
    const after = unsupported.length ? dropUnsupported(object.attributes, type.attributes) : object.attributes;
    return { ok: true, lost: findLost(question, after) };
  }

  const versions = type.readers?.[object.type];
  if (!versions && to !== object.type) return refusal("no-mover");
  const readers = versions?.[object.schemaVersion] ?? {};
  const [first, second] = Object.values(readers);
  const reader = second ? readers[releases.generationOf(object, type)] : first;
  if (reader) return read(question, type, reader, releases);
  return refusal("refused", { diagnostic: `It has no upgrader for schema version ${object.schemaVersion}` });
}

function read({ object, watch }: Question, type: CatalogType, reader: Reader, releases: Releases): Answer {
  const schema = (reader.decodesAs === "previous" ? releases.previousSchema(object.type) : undefined) ?? type;
  const problems = findProblems(object.attributes, schema.attributes);
  const refusals = (reader.refuses ?? []).filter((measured) => applies(measured, object.attributes));

  const unsupported = reader.strict ? [...problems.unsupported] : [];
  for (const { when } of refusals) {
    if (when?.is === "present") unsupported.push(...findValues(object.attributes, when.path).map(({ path }) => path));
  }
  if (problems.mismatches.length || unsupported.length)
    return refusal("decode", { mismatches: problems.mismatches, unsupported });
  const [first] = refusals;
  if (first) return refusal(first.crashes ? "crashed" : "refused", { diagnostic: first.diagnostic });
  // What the reader's own schema lacks is never read, so it cannot survive.
  const isLost = (watched: Watched): boolean =>
    reader.loses?.includes(lossName(watched)) === true ||
    (watched.kind === "secret" && problems.unsupported.some((path) => overlaps(path, watched.path)));
  return { ok: true, lost: watch.filter(isLost) };
}

function applies({ when }: MeasuredRefusal, attributes: JsonObject): boolean {
  if (!when) return true;
  // These three are measured on top-level attributes only.
  if (when.is === "other-than") return attributes[when.path] !== when.value;
  if (when.is === "null") return (attributes[when.path] ?? null) === null;
  if (when.is === "empty") return isEmpty(attributes[when.path]);
  return findValues(attributes, when.path).some(({ value }) => when.is === "present" || !isEmpty(value));
}
