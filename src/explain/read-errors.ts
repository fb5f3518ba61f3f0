// Finds the errors in Terraform's output, and the address of the resource that each is about. `tfmend explain` and
// `tfmend upgrade` use it. The output may come from a CI log that puts a timestamp before each line, or be one sentence
// that a person has pasted.
//
//   10:00:01 │ Error: Invalid Attribute Value Match
//   10:00:01 │   with cloudflare_dns_record.www,
//   ->
//   one error, with the summary "Invalid Attribute Value Match" and the address cloudflare_dns_record.www
import { isObject, type Json, textOf } from "../base/json.js";
import { plainLines, prefixPattern, withoutPrefix } from "../base/text/log-lines.js";
import { type Address, parseAddress } from "../state/address.js";

export interface TerraformError {
  readonly address: Address | undefined;
  /** The summary and the detail, on one line. It can quote a secret, so `explain` matches it and never prints it. */
  readonly text: string;
  /** The words after `Error:`, or "" if the text has no such line. */
  readonly summary: string;
}

/** One `Error:` or `Warning:` of Terraform's text output. */
interface TextDiagnostic {
  readonly isError: boolean;
  readonly summary: string;
  readonly detailLines: string[];
}

/** An error's text is cut to this length before it is searched. */
const MAX_ERROR_LENGTH = 20_000;

/** Matches a name with an optional instance key, such as `www`, `www[0]` or `site["a.b"]`. */
const NAME_WITH_KEY = String.raw`[\w-]+(?:\[(?:\d+|"(?:[^"\\]|\\.)*")\])?`;
/** Matches an address. The type must have an underscore, so that a file name such as `main.tf` does not match. */
const ADDRESS = String.raw`(?:module\.${NAME_WITH_KEY}\.)*(?:data\.)?[a-z][a-z0-9]*_\w+\.${NAME_WITH_KEY}`;
/** Matches the line by which Terraform names a resource instance: `with cloudflare_record.www,`. */
const WITH_ADDRESS = new RegExp(String.raw`\bwith (${ADDRESS}),`);
/** Matches an address that stands as a word of its own, as in "no schema available for cloudflare_record.www while". */
const ADDRESS_IN_PROSE = new RegExp(String.raw`(?:^|[\s"])(${ADDRESS})(?=[\s",:]|\.(?:\s|$)|$)`);

/** Returns the errors in Terraform's text, in its `-json` log or in the JSON of `validate`. Warnings are left out. */
export function readErrors(output: string): TerraformError[] {
  const lines = plainLines(output);
  // `validate -json` prints one document, and a `-json` log has one document a line.
  const diagnostics = [output, ...lines].flatMap(parseJsonDiagnostics);
  if (diagnostics.length === 0) return readTextErrors(lines);
  return diagnostics
    .filter(isObject)
    .filter(({ severity }) => severity === "error")
    .map(({ summary, detail, address }) => buildError(textOf(summary), textOf(detail), textOf(address)));
}

/** Returns the diagnostics of the JSON document that starts at the text's first `{`, or none if that is not JSON. */
function parseJsonDiagnostics(text: string): Json[] {
  const start = text.indexOf("{");
  if (start === -1) return [];
  const json = text.slice(start);
  // This matches both keys, "diagnostic" and "diagnostics", and avoids parsing the other lines of a long log.
  if (!json.includes('"diagnostic')) return [];
  try {
    const { diagnostic, diagnostics } = JSON.parse(json) as { diagnostic?: Json; diagnostics?: Json };
    if (Array.isArray(diagnostics)) return diagnostics;
    return diagnostic ? [diagnostic] : [];
  } catch {
    return [];
  }
}

function readTextErrors(lines: readonly string[]): TerraformError[] {
  const diagnostics = splitIntoDiagnostics(lines);
  // People often paste only the sentence, without the `Error:` before it.
  if (diagnostics.length === 0) return [buildError("", lines.join(" "), "")];
  return diagnostics
    .filter(({ isError }) => isError)
    .map(({ summary, detailLines }) => buildError(summary, detailLines.join(" "), ""));
}

function splitIntoDiagnostics(lines: readonly string[]): TextDiagnostic[] {
  // Whatever comes before the first `Error:` on its line is a log's prefix, which the other lines have too.
  const firstErrorMatch = lines.map((line) => /[│|]? ?Error: /.exec(line)).find(Boolean);
  const logPrefix = firstErrorMatch ? prefixPattern(firstErrorMatch.input.slice(0, firstErrorMatch.index)) : undefined;
  const diagnostics: TextDiagnostic[] = [];
  for (const rawLine of lines) {
    const unprefixed = withoutPrefix(rawLine, logPrefix) ?? rawLine;
    // Terraform draws `│` down the left of a diagnostic, and ends it with `╵`.
    const line = unprefixed.replace(/^\s*[│|]?\s*/, "").trimEnd();
    const [, level, summary = ""] = /^(Error|Warning): (.*)/.exec(line) ?? [];
    // `╵` starts an item that is not an error, so that the text after it is not added to the error before it.
    if (level || line.startsWith("╵")) diagnostics.push({ isError: level === "Error", summary, detailLines: [] });
    else diagnostics.at(-1)?.detailLines.push(line);
  }
  return diagnostics;
}

/** `jsonAddress` is the `address` field of a JSON diagnostic, or "" if there is no such field. */
function buildError(summary: string, detail: string, jsonAddress: string): TerraformError {
  const text = `${summary} ${detail}`.slice(0, MAX_ERROR_LENGTH);
  return { address: findAddress(text, jsonAddress), summary, text: text.replace(/\s+/g, " ") };
}

/**
 * Returns the address that an error is about. The most exact sources come first: the JSON field, "with ADDRESS,",
 * `in resource "TYPE" "NAME"` (which has no module or instance key), and then any address in the text.
 */
function findAddress(text: string, jsonAddress: string): Address | undefined {
  const [, type, name = ""] = /in resource "([\w-]+)" "([\w-]+)"/.exec(text) ?? [];
  const blockAddress = type && `${type}.${name}`;
  const candidates = [jsonAddress, WITH_ADDRESS.exec(text)?.[1], blockAddress, ADDRESS_IN_PROSE.exec(text)?.[1]];
  return candidates.map((candidate) => parseAddress(candidate ?? "")).find(Boolean);
}
