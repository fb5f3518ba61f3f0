// If a provider binary cannot read a state entry, it returns error messages, which Terraform calls diagnostics. This
// file turns them into a refusal with a cause and without secrets, from which the analysis can choose a repair.
//
//   AttributeName("data"): invalid JSON, expected "{", got "["
//   ->
//   { cause: "decode", mismatches: [{ path: ["data"], expected: "object", got: "array" }], ... }
import { formatPath, leafValues, type Path, valueAt } from "../../base/json.js";
import { redact } from "../../base/text/redact.js";
import { oneLine } from "../../base/text/words.js";
import { refusal, type StateUpgradeRefusal, type StateUpgradeRequest } from "../provider.js";
import type { TypeSchema } from "../schema.js";
import { findShapeProblems } from "../shape.js";
import type { Diagnostic } from "./messages.js";

/** The errors with which a provider says that it cannot move an entry of the stored type to the new type. */
const NO_MOVER =
  /does not include (?:move resource state support|support for the given source resource)|MoveResourceState Not Implemented|Move Resource State Not Supported/i;
/**
 * Matches an error such as `AttributeName("rules").ElementKeyInt(0): invalid JSON, expected "{"`. The groups are the
 * path, the problem, and the bracket that the decoder expected, if it names one.
 */
const DECODE_ERROR =
  /((?:\.?(?:AttributeName|ElementKey\w+)\([^)]*\)+)+): (unsupported attribute|invalid JSON, expected "(.)"|[^\n]*)/;
/** The plugin framework's advice to provider authors, which says nothing about the state. */
const BOILERPLATE =
  /(?:This is always an (?:issue|error)|Please report|An unexpected error was encountered)[^.:\n]*[.:]/g;
/** A stored string of at least this length is masked even if nothing marks it as a secret. */
const ALWAYS_MASKED_LENGTH = 12;
const MAX_MESSAGE_LENGTH = 400;

/**
 * Turns the first of a provider's errors into a refusal. `schemas` are those that the provider may have decoded the
 * entry with. A decode error names only the first path that fails, but a repair must correct all of them. So the entry
 * is checked against each schema, and the first schema with a mismatch at that path supplies all the mismatches.
 */
export function refusalFromErrors(
  errors: readonly Diagnostic[],
  request: StateUpgradeRequest,
  schemas: readonly (TypeSchema | undefined)[],
): StateUpgradeRefusal {
  const { summary, detail } = errors[0] ?? { summary: "It returned no state", detail: "" };
  if (NO_MOVER.test(`${summary} ${detail}`)) return refusal("no-mover");
  const diagnostic = withoutSecrets(`${summary}: ${detail.replace(BOILERPLATE, "")}`, request);
  const [, pathText, problem, expectedBracket] = DECODE_ERROR.exec(detail) ?? [];
  if (pathText === undefined) return refusal("refused", { diagnostic });

  const path = parseAttributePath(pathText);
  const { attributes } = request.object;
  if (problem === "unsupported attribute") return refusal("decode", { diagnostic, unsupported: [path] });
  for (const schema of schemas) {
    const { mismatches } = findShapeProblems(attributes, schema?.attributes ?? {});
    const explainsError = mismatches.some((mismatch) => formatPath(mismatch.path) === formatPath(path));
    if (explainsError) return refusal("decode", { diagnostic, mismatches });
  }

  // No schema explains the error, so the message is all that is known.
  const value = valueAt(attributes, path);
  if (!expectedBracket || value === undefined) return refusal("refused", { diagnostic });
  const mismatch = {
    path,
    expected: expectedBracket === "[" ? "array" : "object",
    got: Array.isArray(value) ? "array" : typeof value,
  };
  return refusal("decode", { diagnostic, mismatches: [mismatch] });
}

/** Returns a provider's message on one line, with the entry's secrets and long strings masked. */
export function withoutSecrets(text: string, { object, watch }: StateUpgradeRequest): string {
  // `watch` lists the values that are checked after the upgrade. It can have secrets that the state does not mark.
  const watchedSecretPaths = watch.filter(({ kind }) => kind === "secret").map(({ path }) => path);
  const secretPaths = [...object.sensitivePaths, ...watchedSecretPaths];
  const secrets = secretPaths.flatMap((path) => leafValues(valueAt(object.attributes, path))).map(({ value }) => value);
  const longValues = leafValues(object.attributes)
    .map(({ value }) => value)
    .filter((value) => String(value).length >= ALWAYS_MASKED_LENGTH);
  const stringsToMask = [...secrets, ...longValues].filter((value) => typeof value === "string");
  return oneLine(redact(text, stringsToMask))
    .replace(/\s+/g, " ")
    .replace(/[\s:.]+$/, "")
    .slice(0, MAX_MESSAGE_LENGTH);
}

/**
 * Turns `AttributeName("rules").ElementKeyInt(0)` into `["rules", 0]`. The provider names an element of a set by its
 * value (`ElementKeyValue`) and not by an index, so index 0 is used for it.
 */
function parseAttributePath(text: string): Path {
  return [...text.matchAll(/(AttributeName|ElementKey\w+)\("?([^")]*)/g)].map(([, kind, step = ""]) => {
    if (kind === "ElementKeyValue") return 0;
    return kind === "ElementKeyInt" ? Number(step) : step;
  });
}
