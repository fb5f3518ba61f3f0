import type { JsonObject } from "../../base/json.js";
import { plainLines, prefixPattern, withoutPrefix } from "../../base/text/log-lines.js";
import { UserError } from "../../base/user-error.js";
import { formatAddress, impliedProvider, parseAddress } from "../../state/address.js";
import type { Change, ChangeAction, Plan } from "../plan.js";
import { parsePlanBody } from "./parse-plan-body.js";
import { PLAN_HELP } from "./parse-plan-json.js";

const START = /(?:Terraform|OpenTofu) (?:will perform the following actions|planned the following actions)/;
const SUMMARY = /Plan: (?:\d+ to import, )?(\d+) to add, \d+ to change, \d+ to destroy/;
const NOTHING = /No changes\. |Changes to Outputs:/;
const OUTCOMES: Readonly<Record<string, ChangeAction>> = {
  "will be created": "create",
  "will be updated in-place": "update",
  "will be destroyed": "delete",
  "will be imported": "no-op",
  "must be replaced": "replace",
  "is tainted, so must be replaced": "replace",
  "is tainted, so it must be replaced": "replace",
  "will be replaced, as requested": "replace",
  "will be replaced due to changes in replace_triggered_by": "replace",
};
const HEADER = new RegExp(`^\\s*# (\\S.*?) (${Object.keys(OUTCOMES).join("|")})\\s*$`);

export function isPlanText(text: string): boolean {
  return [START, SUMMARY, NOTHING].some((pattern) => pattern.test(text));
}

/**
 * Reads a plan as Terraform prints it. Only creates are read whole; of other changes, the address and the ID. The
 * count in the summary line must agree, so a log that was cut is never taken for a shorter plan.
 */
export function parsePlanText(text: string, name: string): Plan {
  const fail = (problem: string): UserError =>
    new UserError("bad-plan-text", `${name} ${problem}.`, {
      help: `Give the whole output of one plan, or its JSON. ${PLAN_HELP}`,
    });
  const lines = unprefixed(plainLines(text));
  const summaries = lines.flatMap((line) =>
    line.trimStart().startsWith("Plan:") ? (SUMMARY.exec(line)?.[1] ?? []) : [],
  );
  const starts = lines.filter((line) => START.test(line)).length;
  if (starts > 1) throw fail(`holds ${starts} plans`);

  const changes: Change[] = [];
  for (
    let at = Math.max(
      0,
      lines.findIndex((line) => START.test(line)),
    );
    at < lines.length;
    at++
  ) {
    const header = readHeader(lines, at);
    if (!header) continue;
    let opening = at + 1;
    while (opening < lines.length && /^\s*(?:#|$)/.test(lines[opening] ?? "")) opening++;
    const body = header.action === "create" ? parsePlanBody(lines, opening + 1) : undefined;
    if (typeof body === "number")
      throw fail(
        body >= lines.length - 1 ? "is cut short" : `cannot be read at line ${body + 1}, which may have been wrapped`,
      );
    changes.push({
      ...header,
      before: body ? {} : storedId(lines, opening),
      after: body?.values ?? {},
      unknown: body?.unknown ?? [],
      sensitive: [],
    });
    if (body) at = body.next - 1;
  }

  const adds = changes.filter(({ action }) => action === "create" || action === "replace").length;
  const [announced] = summaries;
  if (announced === undefined && (starts > 0 || changes.length > 0))
    throw fail("is cut short: its `Plan:` line is missing");
  if (Number(announced ?? 0) !== adds) throw fail(`announces ${announced ?? 0} to add, but shows ${adds}`);
  const errored = lines.some((line) => /^[\s│|]*Error: /.test(line));
  return { changes, vanished: [], errored, sourceOf: () => ({ kind: "opaque" }) };
}

/** Blanks the lines of other programs, and keeps the numbering. */
function unprefixed(lines: readonly string[]): string[] {
  const anchor = [START, SUMMARY, NOTHING]
    .map((pattern) => lines.map((line) => pattern.exec(line)).find(Boolean))
    .find(Boolean);
  const prefix = anchor ? prefixPattern(anchor.input.slice(0, anchor.index)) : undefined;
  return lines.map((line) => withoutPrefix(line, prefix) ?? (/\bError: /.test(line) ? "Error: " : ""));
}

type Header = Pick<Change, "address" | "label" | "provider" | "action" | "previous">;

function readHeader(lines: readonly string[], at: number): Header | undefined {
  const line = lines[at] ?? "";
  const [, subject, outcome] = HEADER.exec(line) ?? [];
  const [, from, to] = subject ? [] : (/^\s*# (\S.*) has moved to (\S.*?)\s*$/.exec(line) ?? []);
  const address = parseAddress(subject ?? to ?? "");
  if (address?.mode !== "managed") return undefined;
  const previous = from ?? /^\s*# \(moved from (.+)\)\s*$/.exec(lines[at + 1] ?? "")?.[1];
  return {
    address,
    label: formatAddress(address),
    provider: impliedProvider(address.type),
    action: OUTCOMES[outcome ?? ""] ?? "no-op",
    previous: parseAddress(previous ?? ""),
  };
}

/** The `id` among the attributes that are indented as the first one is. */
function storedId(lines: readonly string[], opening: number): JsonObject {
  const column = (line: string): number => line.search(/[\w"]/);
  const depth = column(lines[opening + 1] ?? "");
  for (let at = opening + 1; at < lines.length && (lines[at] ?? "").trim() !== ""; at++) {
    const line = lines[at] ?? "";
    const [, id] = /^[\s~-]*id +=\s"([^"\\]+)"/.exec(line) ?? [];
    if (id && column(line) === depth) return { id };
  }
  return {};
}
