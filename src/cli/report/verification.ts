import { markdownCode, markdownProse, markdownTable } from "../../base/markdown.js";
import { count } from "../../base/words.js";
import type { Detail, Level, Verification } from "../../verify/verification.js";
import { paint, wrap } from "../terminal.js";

const COLOURS = { blocked: paint.red.bold, review: paint.yellow.bold, harmless: paint.dim, clean: paint.green.bold };

const INDENT = " ".repeat(11);

function tally({ changes }: Verification): string {
  const amount = (level: Level): number => changes.filter((change) => change.level === level).length;
  const harmless = changes.flatMap(({ details }) => details).filter(({ level }) => level === "harmless").length;
  return `${amount("blocked")} blocked, ${amount("review")} to review, ${count(harmless, "harmless change")}`;
}

function shown({ changes }: Verification, verbose: boolean): Verification["changes"] {
  const isShown = ({ level }: { level: Level }): boolean => verbose || level !== "harmless";
  return changes.filter(isShown).map((change) => ({ ...change, details: change.details.filter(isShown) }));
}

export function verificationText(verification: Verification, verbose: boolean): string {
  const { verdict } = verification;
  const changes = shown(verification, verbose);
  const lines = changes.flatMap(({ address, level, details }) => [
    `${COLOURS[level](level.padEnd(8))} ${address}`,
    ...new Set(details.flatMap((detail) => detailLines(detail, verbose))),
  ]);
  const example = acceptanceExample(changes);
  return [
    `Verdict: ${COLOURS[verdict](verdict)} (${tally(verification)}${verbose ? "" : "; --verbose lists all"})\n${wrap(`Basis: ${verification.basisReason}.`, "")}`,
    lines.join("\n"),
    example ? paint.dim(`To accept exactly this change, list it under \`accept\` in tfmend.yaml:\n  - ${example}`) : "",
  ]
    .filter(Boolean)
    .join("\n\n");
}

function detailLines({ reason, hcl }: Detail, verbose: boolean): string[] {
  const lacksHcl = verbose && hcl !== undefined && !reason.includes(hcl);
  return [wrap(reason, INDENT), ...(lacksHcl ? [INDENT + hcl] : [])];
}

function acceptanceExample(changes: Verification["changes"]): string | undefined {
  const open = changes.flatMap(({ address, details }) =>
    details.filter(({ level, values }) => level !== "harmless" && values).map((detail) => ({ address, ...detail })),
  );
  const [first] = open;
  if (!first) return undefined;
  const address = `'${first.address.replaceAll("'", "''")}'`;
  const change = /^[\w.]+$/.test(first.change) ? first.change : JSON.stringify(first.change);
  return `{ address: ${address}, change: ${change}, values: ${first.values ?? ""}, reason: WHY }`;
}

export function verificationMarkdown(verification: Verification, verbose: boolean): string {
  const rows = shown(verification, verbose).map(({ address, level, details }) => [
    level === "blocked" ? "**blocked**" : level,
    markdownCode(address),
    [...new Set(details.map(({ reason }) => markdownProse(reason)))].join("<br>"),
  ]);
  return [
    `## tfmend verify: ${verification.verdict}`,
    `${tally(verification)}. Basis: ${markdownProse(verification.basisReason)}.`,
    ...verification.warnings.map((warning) => `> **Warning:** ${markdownProse(warning)}`),
    ...(rows.length ? [markdownTable(["Level", "Address", "Reason"], rows)] : []),
  ].join("\n\n");
}
