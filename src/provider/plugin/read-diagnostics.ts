import { formatPath, leaves, type Path, valueAt } from "../../base/json.js";
import { redact } from "../../base/text/redact.js";
import { oneLine } from "../../base/text/words.js";
import { type Question, type Refusal, refusal } from "../provider.js";
import type { TypeSchema } from "../schema.js";
import { findProblems } from "../shape.js";
import type { Diagnostic } from "./messages.js";

const NO_MOVER =
  /does not include (?:move resource state support|support for the given source resource)|MoveResourceState Not Implemented|Move Resource State Not Supported/i;
const DECODE_ERROR =
  /((?:\.?(?:AttributeName|ElementKey\w+)\([^)]*\)+)+): (unsupported attribute|invalid JSON, expected "(.)"|[^\n]*)/;
/** The framework's advice to provider authors, which says nothing about the state. */
const BOILERPLATE =
  /(?:This is always an (?:issue|error)|Please report|An unexpected error was encountered)[^.:\n]*[.:]/g;
/** A stored string this long is masked whether or not anything marks it as a secret. */
const LONG_VALUE = 12;

/** Turns a provider's errors into a refusal. They name the first failing path only, so the shapes supply the rest. */
export function readDiagnostics(
  errors: readonly Diagnostic[],
  question: Question,
  schemas: readonly (TypeSchema | undefined)[],
): Refusal {
  const [{ summary, detail } = { summary: "It returned no state", detail: "" }] = errors;
  if (NO_MOVER.test(`${summary} ${detail}`)) return refusal("no-mover");
  const diagnostic = withoutSecrets(`${summary}: ${detail.replace(BOILERPLATE, "")}`, question);
  const [, place, problem, bracket] = DECODE_ERROR.exec(detail) ?? [];
  if (place === undefined) return refusal("refused", { diagnostic });

  const path = parsePlace(place);
  const { attributes } = question.object;
  if (problem === "unsupported attribute") return refusal("decode", { diagnostic, unsupported: [path] });
  for (const schema of schemas) {
    const { mismatches } = findProblems(attributes, schema?.attributes ?? {});
    const explains = mismatches.some((mismatch) => formatPath(mismatch.path) === formatPath(path));
    if (explains) return refusal("decode", { diagnostic, mismatches });
  }
  const value = valueAt(attributes, path);
  if (!bracket || value === undefined) return refusal("refused", { diagnostic });
  const mismatch = {
    path,
    expected: bracket === "[" ? "array" : "object",
    got: Array.isArray(value) ? "array" : typeof value,
  };
  return refusal("decode", { diagnostic, mismatches: [mismatch] });
}

export function withoutSecrets(text: string, { object, watch }: Question): string {
  const marked = [...object.sensitivePaths, ...watch.flatMap(({ kind, path }) => (kind === "secret" ? [path] : []))];
  const secrets = marked.flatMap((path) => leaves(valueAt(object.attributes, path))).map(({ value }) => value);
  const long = leaves(object.attributes)
    .map(({ value }) => value)
    .filter((value) => String(value).length >= LONG_VALUE);
  const masked = redact(
    text,
    [...secrets, ...long].filter((value) => typeof value === "string"),
  );
  return oneLine(masked)
    .replace(/\s+/g, " ")
    .replace(/[\s:.]+$/, "")
    .slice(0, 400);
}

/** `AttributeName("rules").ElementKeyInt(0)`. A set's element has no index there, so the first stands for it. */
function parsePlace(place: string): Path {
  return [...place.matchAll(/(AttributeName|ElementKey\w+)\("?([^")]*)/g)].map(([, kind, step = ""]) => {
    if (kind === "ElementKeyValue") return 0;
    return kind === "ElementKeyInt" ? Number(step) : step;
  });
}
