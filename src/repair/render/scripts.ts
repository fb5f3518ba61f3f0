// Writes the bash scripts of a repair, such as `01-state-rm.sh`, `02-patch.sh` and `03-import.sh`. Each script starts
// with its steps as bash arrays, which is what a reviewer must read. Settings and fixed code from templates/ follow.
//
//   removals=(
//     # You decided to forget it: kept by hand
//     cloudflare_list_item.blocked
//   )
import { shellQuote } from "../../base/text/shell-quote.js";
import { formatCount } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import type { Runner } from "../../settings/runner.js";
import type { PatchStep } from "../../state/patch-state.js";
import {
  bashAssignment,
  bashComment,
  bashWords,
  identifyFunction,
  providerSettings,
  readTemplate,
  SCRATCH_FOLDER_TEMPLATES,
  terraformCommands,
} from "../bash.js";
import { type Repair, type StepOf, stepsOf } from "../repair.js";

interface Script {
  /** The file's name without its number and extension, such as `state-rm`. */
  name: string;
  /** The first sentences of the script's opening comment. */
  purpose: string;
  /** The paragraphs of bash that list the script's steps. */
  steps: string[];
  /** The names of the templates that carry out those steps. */
  templates: string[];
}

/** One line of a bash array, with the reason that is written above it. */
interface ArrayRow {
  reason: string;
  values: readonly string[];
}

type ExplainedPatch = PatchStep & { readonly reason: string };

/** Returns the text of each script by its file name, in the order in which they run. */
export function renderScripts(repair: Repair, pack: Pack): Map<string, string> {
  if (repair.emit !== "scripts") return new Map();
  const removals = stepsOf(repair, "rm");
  const patches = stepsOf(repair, "patch");
  // An import with `byBlock` is made by an `import` block in moved.tf, and not by a script.
  const imports = stepsOf(repair, "import").filter(({ byBlock }) => !byBlock);
  const markPatches = sensitiveMarkPatches(imports);

  const scripts: Script[] = [];
  if (removals.length) scripts.push(removalScript(removals, imports, pack));
  if (patches.length) scripts.push(patchScript("patch", patches));
  if (imports.length) scripts.push(importScript(imports, repair, pack, { followsOtherScripts: scripts.length > 0 }));
  if (markPatches.length) scripts.push(patchScript("mark-sensitive", markPatches));
  return new Map(
    scripts.map((script, index) => {
      const fileName = `${String(index + 1).padStart(2, "0")}-${script.name}.sh`;
      return [fileName, renderScript(fileName, script, repair)];
    }),
  );
}

function renderScript(fileName: string, { purpose, steps, templates }: Script, repair: Repair): string {
  const { source, runner, unresolved } = repair;
  const header = [
    "#!/usr/bin/env bash",
    bashComment(`${purpose} Written by tfmend; REVIEW.md explains it.`),
    `# Run it from the root module, on a copy of the state:  bash DIR/${fileName} STATE_COPY`,
    "# It changes only that file, backs it up first, and can be run again.",
    "# shellcheck disable=SC2016,SC2034,SC1003  # Addresses are quoted text, and not every script uses every setting.",
    "set -euo pipefail",
  ];
  const settings = [
    "# The state that this was planned for.",
    bashAssignment("lineage", source?.lineage ?? ""),
    bashAssignment("planned_serial", source?.serial ?? 0),
    bashAssignment("unresolved", unresolved.length),
    terraformCommands(runner),
  ];
  const paragraphs = [
    header.join("\n"),
    ...steps,
    settings.join("\n"),
    renderIdentityCheck(runner),
    ...["base", "copy", ...templates].map(readTemplate),
  ];
  return `${paragraphs.map((paragraph) => paragraph.trimEnd()).join("\n\n")}\n`;
}

/**
 * Returns bash that defines `check_identity`, which stops a script that is run in the wrong environment, such as
 * another AWS account. That function does nothing if tfmend.yaml gives the environment no identity.
 */
function renderIdentityCheck({ identity, environment = "default" }: Runner): string {
  if (!identity) return "check_identity() { :; }";
  return [
    bashAssignment("environment", environment),
    `identities=(${bashWords(identity.match)})`,
    identifyFunction(identity.detect),
    readTemplate("check-identity").trimEnd(),
  ].join("\n");
}

/** Returns a bash array with a comment above each row. A row with the same reason as the one before gets no comment. */
function commentedArray(name: string, rows: readonly ArrayRow[]): string {
  if (rows.length === 0) return `${name}=()`;
  const lines: string[] = [];
  for (const [index, { reason, values }] of rows.entries()) {
    if (reason !== rows[index - 1]?.reason) lines.push(bashComment(reason, "  "));
    lines.push(`  ${bashWords(values)}`);
  }
  return [`${name}=(`, ...lines, ")"].join("\n");
}

function removalScript(removals: readonly StepOf<"rm">[], imports: readonly StepOf<"import">[], pack: Pack): Script {
  const toRow = ({ address, reason }: StepOf<"rm">): ArrayRow => ({ reason, values: [address] });
  const importedAddresses = new Set(imports.map(({ address }) => address));
  // On a second run, the script checks that the removed addresses are gone. It must not check those that are imported
  // again, so they get an array of their own.
  const vacatedRows = removals.filter(({ address }) => !importedAddresses.has(address)).map(toRow);
  const reimportedRows = removals.filter(({ address }) => importedAddresses.has(address)).map(toRow);
  return {
    name: "state-rm",
    purpose: `Removes ${formatCount(removals.length, "entry", "entries")} from the state. Nothing changes at ${pack.name}.`,
    steps: [
      commentedArray("removals", vacatedRows),
      `# These are imported again at the same address.\n${commentedArray("returning", reimportedRows)}`,
    ],
    templates: ["state-rm"],
  };
}

/**
 * Returns the patches that run after the imports. An import marks no value as sensitive, and Terraform would plan an
 * update for that alone.
 */
function sensitiveMarkPatches(imports: readonly StepOf<"import">[]): ExplainedPatch[] {
  const reason = "It marks the values that the configuration makes sensitive.";
  const patches: ExplainedPatch[] = [];
  for (const { address, marking } of imports) if (marking) patches.push({ address, patch: [marking], reason });
  return patches;
}

function patchScript(name: string, patches: readonly ExplainedPatch[]): Script {
  return {
    name,
    purpose: `Patches ${formatCount(patches.length, "entry", "entries")} (RFC 6902), all or none. It needs Node.js.`,
    steps: [["patches=(", ...patches.flatMap(renderPatchLines), ")"].join("\n")],
    templates: ["patch"],
  };
}

/**
 * Returns one patch as JSON, cut into elements of a bash array so that each operation has its own line:
 *
 *   '{"address":"cloudflare_ruleset.waf","patch":['
 *   '  {"op":"test","path":"/schema_version","value":0},'
 *   '  {"op":"replace","path":"/schema_version","value":1}'
 *   ']},'
 */
function renderPatchLines({ address, to, patch, reason }: ExplainedPatch): string[] {
  const withoutClosingBrace = JSON.stringify({ address, to }).slice(0, -1);
  const operationLines = patch.map((operation, index) => {
    const separator = index < patch.length - 1 ? "," : "";
    return `  ${JSON.stringify(operation)}${separator}`;
  });
  const jsonLines = [`${withoutClosingBrace},"patch":[`, ...operationLines];
  return [bashComment(reason, "  "), ...jsonLines.map((line) => `  ${shellQuote(line)}`), "  ']},'"];
}

function importScript(
  imports: readonly StepOf<"import">[],
  { target, runner, readConfiguration }: Repair,
  pack: Pack,
  { followsOtherScripts }: { followsOtherScripts: boolean },
): Script {
  const toRow = ({ address, id, evidence }: StepOf<"import">): ArrayRow => ({
    reason: evidence,
    values: [address, id],
  });
  // The script imports a batch through `import` blocks of its own, and Terraform refuses a second block for one
  // address.
  const batchRows = imports.filter(({ declared }) => !declared).map(toRow);
  const declaredRows = imports.filter(({ declared }) => declared).map(toRow);
  const varFileFlags = runner.varFiles.map((file) => `-var-file=${file}`);
  const settings = [
    providerSettings(pack, target),
    bashAssignment("workspace", runner.workspace ?? ""),
    `arguments=(${bashWords(["-input=false", "-no-color", ...varFileFlags])})`,
    // If this is true, the script refuses a copy of the state on which the earlier scripts have not run.
    bashAssignment("follows_others", String(followsOtherScripts)),
    // If the configuration was read, moved.tf repeats none of the user's blocks, so a batch's Terraform plan can use
    // it.
    bashAssignment("moved_is_exact", String(readConfiguration)),
  ];
  return {
    name: "import",
    purpose: `Imports ${formatCount(imports.length, "object")}, and only reads from ${pack.name}. Arguments after STATE_COPY, such as -var-file, go to Terraform.`,
    steps: [
      `# Each line is an address and its import ID.\n${commentedArray("imports", batchRows)}`,
      `# The configuration has import blocks for these, so they cannot go into a batch.\n${commentedArray("lone_imports", declaredRows)}`,
      settings.join("\n"),
    ],
    templates: [...SCRATCH_FOLDER_TEMPLATES, "import"],
  };
}
