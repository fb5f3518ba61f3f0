// Reads a Terraform plan from the text that `terraform plan` prints, for a user of `tfmend plan --from-plan` who has
// only a CI log. For example, these lines become a `create` whose `after` is `{ name: "www" }`:
//
//   # cloudflare_dns_record.www will be created
//   + resource "cloudflare_dns_record" "www" {
//       + name = "www"
//     }
import type { JsonObject } from "../../base/json.js";
import { plainLines, prefixPattern, withoutPrefix } from "../../base/text/log-lines.js";
import { UserError } from "../../base/user-error.js";
import { formatAddress, impliedProvider, parseAddress } from "../../state/address.js";
import type { Change, ChangeAction, Plan } from "../plan.js";
import { parsePlanBody } from "./parse-plan-body.js";
import { PLAN_HELP } from "./parse-plan-json.js";

const PLAN_START = /(?:Terraform|OpenTofu) (?:will perform the following actions|planned the following actions)/;
/** The group is the number of resources to add. */
const PLAN_SUMMARY = /Plan: (?:\d+ to import, )?(\d+) to add, \d+ to change, \d+ to destroy/;
const NO_RESOURCE_CHANGES = /No changes\. |Changes to Outputs:/;
const ACTION_BY_PHRASE: Readonly<Record<string, ChangeAction>> = {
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
/** Matches the comment above a change, such as `# a.b will be created`. The groups are the address and the phrase. */
const CHANGE_HEADER = new RegExp(`^\\s*# (\\S.*?) (${Object.keys(ACTION_BY_PHRASE).join("|")})\\s*$`);

/** Returns whether the text contains a plan as `terraform plan` prints it. */
export function isPlanText(text: string): boolean {
  return [PLAN_START, PLAN_SUMMARY, NO_RESOURCE_CHANGES].some((pattern) => pattern.test(text));
}

/**
 * Reads a plan as `terraform plan` prints it. All attributes are read for a create. For any other change, only the
 * address and the `id` are.
 *
 * The number of creates and replacements must equal the number in the `Plan:` line, so that a truncated log is never
 * mistaken for a shorter plan. `name` is what an error calls the input.
 */
export function parsePlanText(text: string, name: string): Plan {
  const lines = withoutLogPrefix(plainLines(text));
  const planCount = lines.filter((line) => PLAN_START.test(line)).length;
  if (planCount > 1) throw planTextError(name, `holds ${planCount} plans`);

  const changes = readChanges(lines, name);
  const shownAdds = changes.filter(({ action }) => action === "create" || action === "replace").length;
  const announcedAdds = readAnnouncedAdds(lines);
  if (announcedAdds === undefined && (planCount > 0 || changes.length > 0))
    throw planTextError(name, "is cut short: its `Plan:` line is missing");
  if (Number(announcedAdds ?? 0) !== shownAdds)
    throw planTextError(name, `announces ${announcedAdds ?? 0} to add, but shows ${shownAdds}`);
  // Terraform draws a `│` in front of each line of an error.
  const errored = lines.some((line) => /^[\s│|]*Error: /.test(line));
  // The text has no configuration, so the source of every value is unknown.
  return { changes, vanished: [], errored, sourceOf: () => ({ kind: "opaque" }) };
}

function readChanges(lines: readonly string[], name: string): Change[] {
  const changes: Change[] = [];
  const planStart = lines.findIndex((line) => PLAN_START.test(line));
  for (let index = Math.max(0, planStart); index < lines.length; index++) {
    const header = readHeader(lines, index);
    if (!header) continue;
    // More comments and blank lines may come between the header and `resource "TYPE" "NAME" {`.
    let resourceLine = index + 1;
    while (resourceLine < lines.length && /^\s*(?:#|$)/.test(lines[resourceLine] ?? "")) resourceLine++;
    if (header.action !== "create") {
      changes.push({ ...header, before: idInState(lines, resourceLine), after: {}, unknown: [], sensitive: [] });
      continue;
    }

    const body = parsePlanBody(lines, resourceLine + 1);
    // A number is the index of a line that could not be read.
    if (typeof body === "number") {
      if (body >= lines.length - 1) throw planTextError(name, "is cut short");
      throw planTextError(name, `cannot be read at line ${body + 1}, which may have been wrapped`);
    }
    changes.push({ ...header, before: {}, after: body.values, unknown: body.unknown, sensitive: [] });
    index = body.nextLine - 1;
  }
  return changes;
}

/** Returns the "2" of `Plan: 2 to add, 0 to change, 0 to destroy`, or undefined if there is no such line. */
function readAnnouncedAdds(lines: readonly string[]): string | undefined {
  const summary = lines.find((line) => line.trimStart().startsWith("Plan:") && PLAN_SUMMARY.test(line));
  return PLAN_SUMMARY.exec(summary ?? "")?.[1];
}

function planTextError(name: string, problem: string): UserError {
  return new UserError("bad-plan-text", `${name} ${problem}.`, {
    help: `Give the whole output of one plan, or its JSON. ${PLAN_HELP}`,
  });
}

/**
 * Removes the prefix, such as a timestamp, that a script or CI put on each of Terraform's lines. A line without that
 * prefix is from another program. Such a line is blanked and not dropped, so that every line keeps its number. If the
 * line reports an error, it becomes "Error: ", so that the plan still counts as errored.
 */
function withoutLogPrefix(lines: readonly string[]): string[] {
  const prefix = findLogPrefix(lines);
  return lines.map((line) => withoutPrefix(line, prefix) ?? (/\bError: /.test(line) ? "Error: " : ""));
}

/** Finds a line that Terraform is known to print, and returns a regular expression for the text in front of it. */
function findLogPrefix(lines: readonly string[]): RegExp | undefined {
  for (const knownLine of [PLAN_START, PLAN_SUMMARY, NO_RESOURCE_CHANGES]) {
    for (const line of lines) {
      const match = knownLine.exec(line);
      if (match) return prefixPattern(line.slice(0, match.index));
    }
  }
  return undefined;
}

type ChangeHeader = Pick<Change, "address" | "label" | "provider" | "action" | "previous">;

/**
 * Reads the comment that starts a change, or returns undefined if the line at `index` is not one. It has two forms:
 *
 *   # a.b will be updated in-place     (perhaps with `# (moved from a.c)` on the next line)
 *   # a.c has moved to a.b
 */
function readHeader(lines: readonly string[], index: number): ChangeHeader | undefined {
  const line = lines[index] ?? "";
  const [, label, phrase] = CHANGE_HEADER.exec(line) ?? [];
  const [, from, to] = label ? [] : (/^\s*# (\S.*) has moved to (\S.*?)\s*$/.exec(line) ?? []);
  const address = parseAddress(label ?? to ?? "");
  if (address?.mode !== "managed") return undefined;
  const previous = from ?? /^\s*# \(moved from (.+)\)\s*$/.exec(lines[index + 1] ?? "")?.[1];
  return {
    address,
    label: formatAddress(address),
    provider: impliedProvider(address.type),
    // "has moved to" has no phrase, and changes nothing but the address.
    action: ACTION_BY_PHRASE[phrase ?? ""] ?? "no-op",
    previous: parseAddress(previous ?? ""),
  };
}

/**
 * Returns `{ id }` with the resource's own `id`, or `{}` if the text does not show it. Only an `id` that is indented
 * like the first attribute counts, because a nested block can have one too.
 */
function idInState(lines: readonly string[], resourceLine: number): JsonObject {
  const columnOf = (line: string): number => line.search(/[\w"]/);
  const attributeColumn = columnOf(lines[resourceLine + 1] ?? "");
  for (let index = resourceLine + 1; index < lines.length && (lines[index] ?? "").trim() !== ""; index++) {
    const line = lines[index] ?? "";
    const [, id] = /^[\s~-]*id +=\s"([^"\\]+)"/.exec(line) ?? [];
    if (id && columnOf(line) === attributeColumn) return { id };
  }
  return {};
}
