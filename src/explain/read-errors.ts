import { isObject, type Json, textOf } from "../base/json.js";
import { plainLines, prefixPattern, withoutPrefix } from "../base/text/log-lines.js";
import { type Address, parseAddress } from "../state/address.js";

export interface TerraformError {
  readonly address: Address | undefined;
  /** Summary and detail on one line. It can quote a secret, so it is matched and never shown. */
  readonly text: string;
  readonly summary: string;
}

const STEP = String.raw`[\w-]+(?:\[(?:\d+|"(?:[^"\\]|\\.)*")\])?`;
const ADDRESS = String.raw`(?:module\.${STEP}\.)*(?:data\.)?[a-z][a-z0-9]*_\w+\.${STEP}`;
const PLACES = [
  new RegExp(String.raw`\bwith (${ADDRESS}),`),
  new RegExp(String.raw`(?:^|[\s"])(${ADDRESS})(?=[\s",:]|\.(?:\s|$)|$)`),
];

/** The errors in Terraform's output: its text, its `-json` log, or the JSON of `validate`. Warnings are left out. */
export function readErrors(text: string): TerraformError[] {
  const lines = plainLines(text);
  const diagnostics = [text, ...lines].flatMap((part) => diagnosticsIn(part.slice(Math.max(0, part.indexOf("{")))));
  const fromJson = diagnostics.filter(isObject).filter(({ severity }) => severity === "error");
  if (diagnostics.length)
    return fromJson.map(({ summary, detail, address }) => toError(textOf(summary), textOf(detail), textOf(address)));
  return fromText(lines);
}

function diagnosticsIn(text: string): Json[] {
  if (!text.startsWith("{") || !text.includes('"diagnostic')) return [];
  try {
    const { diagnostic, diagnostics } = JSON.parse(text) as { diagnostic?: Json; diagnostics?: Json };
    return Array.isArray(diagnostics) ? diagnostics : diagnostic ? [diagnostic] : [];
  } catch {
    return [];
  }
}

function fromText(lines: readonly string[]): TerraformError[] {
  const first = lines.map((line) => /[│|]? ?Error: /.exec(line)).find(Boolean);
  const prefix = first ? prefixPattern(first.input.slice(0, first.index)) : undefined;
  const blocks: { isError: boolean; lines: string[] }[] = [];
  for (const raw of lines) {
    const line = (withoutPrefix(raw, prefix) ?? raw).replace(/^\s*[│|]?\s*/, "").trimEnd();
    const [, level, summary = ""] = /^(Error|Warning): (.*)/.exec(line) ?? [];
    if (level || line.startsWith("╵")) blocks.push({ isError: level === "Error", lines: [summary] });
    else blocks.at(-1)?.lines.push(line);
  }
  // People often paste only the sentence, without the word before it.
  if (blocks.length === 0) return [{ ...toError("", lines.join(" "), ""), summary: "" }];
  return blocks
    .filter(({ isError }) => isError)
    .map(({ lines: [summary = "", ...detail] }) => toError(summary, detail.join(" "), ""));
}

function toError(summary: string, detail: string, address: string): TerraformError {
  const text = `${summary} ${detail}`.slice(0, 20_000);
  const [, type, name] = /in resource "([\w-]+)" "([\w-]+)"/.exec(text) ?? [];
  const candidates = [address, PLACES[0]?.exec(text)?.[1], type && `${type}.${name ?? ""}`, PLACES[1]?.exec(text)?.[1]];
  return {
    address: candidates.map((candidate) => parseAddress(candidate ?? "")).find(Boolean),
    summary,
    text: text.replace(/\s+/g, " "),
  };
}
