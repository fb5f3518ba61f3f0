import { shellQuote } from "../../base/text/shell-quote.js";
import { count } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import type { PatchStep } from "../../state/patch-state.js";
import {
  assign,
  comment,
  identifyFunction,
  providerSettings,
  SHADOW_TEMPLATES,
  template,
  terraformCommands,
  words,
} from "../bash.js";
import { type Repair, type StepOf, stepsOf } from "../repair.js";

interface Script {
  name: string;
  purpose: string;
  /** What a reviewer must read. */
  steps: string[];
  templates: string[];
}

/** The numbered scripts of a repair, by name. Each lists its steps first, and is the same from there on. */
export function renderScripts(repair: Repair, pack: Pack): Map<string, string> {
  if (repair.emit !== "scripts") return new Map();
  const imports = stepsOf(repair, "import").filter(({ byBlock }) => !byBlock);
  const earlier = [removalScript(stepsOf(repair, "rm"), imports, pack), patchScript(stepsOf(repair, "patch"))].filter(
    (script) => script !== undefined,
  );
  const later = imports.length ? [importScript(imports, repair, pack, earlier.length > 0), markScript(imports)] : [];
  const scripts = [...earlier, ...later].filter((script) => script !== undefined);
  return new Map(
    scripts.map((script, index) => {
      const name = `${String(index + 1).padStart(2, "0")}-${script.name}.sh`;
      return [name, assemble(name, script, repair)];
    }),
  );
}

function assemble(name: string, { purpose, steps, templates }: Script, { source, runner, unresolved }: Repair): string {
  const { identity, environment = "default" } = runner;
  const header = [
    "#!/usr/bin/env bash",
    comment(`${purpose} Written by tfmend; REVIEW.md explains it.`),
    `# Run it from the root module, on a copy of the state:  bash DIR/${name} STATE_COPY`,
    "# It changes only that file, backs it up first, and can be run again.",
    "# shellcheck disable=SC2016,SC2034,SC1003  # Addresses are quoted text, and not every script uses every setting.",
    "set -euo pipefail",
  ];
  const settings = [
    "# The state that this was planned for.",
    assign("lineage", source?.lineage ?? ""),
    assign("planned_serial", source?.serial ?? 0),
    assign("unresolved", unresolved.length),
    terraformCommands(runner),
  ];
  const identityCheck = identity
    ? [
        assign("environment", environment),
        `identities=(${words(identity.match)})`,
        identifyFunction(identity.detect),
        template("check-identity").trimEnd(),
      ]
    : ["check_identity() { :; }"];
  const parts = [
    header.join("\n"),
    ...steps,
    settings.join("\n"),
    identityCheck.join("\n"),
    ...["base", "copy", ...templates].map(template),
  ];
  return `${parts.map((part) => part.trimEnd()).join("\n\n")}\n`;
}

/** An array whose lines each stand under their reason. A reason that repeats is given once. */
function annotated(name: string, lines: readonly { reason: string; values: readonly string[] }[]): string {
  const body = lines.flatMap(({ reason, values }, index) => [
    ...(reason === lines[index - 1]?.reason ? [] : [comment(reason, "  ")]),
    `  ${words(values)}`,
  ]);
  return body.length ? [`${name}=(`, ...body, ")"].join("\n") : `${name}=()`;
}

function removalScript(
  removals: readonly StepOf<"rm">[],
  imports: readonly StepOf<"import">[],
  pack: Pack,
): Script | undefined {
  if (removals.length === 0) return undefined;
  const returning = new Set(imports.map(({ address }) => address));
  const lines = (returns: boolean): { reason: string; values: string[] }[] =>
    removals
      .filter(({ address }) => returning.has(address) === returns)
      .map(({ address, reason }) => ({ reason, values: [address] }));
  return {
    name: "state-rm",
    purpose: `Removes ${count(removals.length, "entry", "entries")} from the state. Nothing changes at ${pack.name}.`,
    steps: [
      annotated("removals", lines(false)),
      `# These are imported again at the same address.\n${annotated("returning", lines(true))}`,
    ],
    templates: ["state-rm"],
  };
}

/** An import marks no value as sensitive, and Terraform would plan an update for that alone. */
function markScript(imports: readonly StepOf<"import">[]): Script | undefined {
  const reason = "It marks the values that the configuration makes sensitive.";
  const script = patchScript(
    imports.flatMap(({ address, marking }) => (marking ? [{ address, patch: [marking], reason }] : [])),
  );
  return script && { ...script, name: "mark-sensitive" };
}

function patchScript(patches: readonly (PatchStep & { readonly reason: string })[]): Script | undefined {
  if (patches.length === 0) return undefined;
  const lines = patches.flatMap(({ address, to, patch, reason }) => [
    comment(reason, "  "),
    `  ${shellQuote(`${JSON.stringify({ address, to }).slice(0, -1)},"patch":[`)}`,
    ...patch.map(
      (operation, index) => `  ${shellQuote(`  ${JSON.stringify(operation)}${index < patch.length - 1 ? "," : ""}`)}`,
    ),
    "  ']},'",
  ]);
  return {
    name: "patch",
    purpose: `Patches ${count(patches.length, "entry", "entries")} (RFC 6902), all or none. It needs Node.js.`,
    steps: [["patches=(", ...lines, ")"].join("\n")],
    templates: ["patch"],
  };
}

function importScript(
  imports: readonly StepOf<"import">[],
  { target, runner, readConfiguration }: Repair,
  pack: Pack,
  followsOthers: boolean,
): Script {
  const lines = (declared: boolean): { reason: string; values: string[] }[] =>
    imports
      .filter((step) => (step.declared ?? false) === declared)
      .map(({ address, id, evidence }) => ({ reason: evidence, values: [address, id] }));
  const settings = [
    providerSettings(pack, target),
    assign("workspace", runner.workspace ?? ""),
    `arguments=(${words(["-input=false", "-no-color", ...runner.varFiles.map((file) => `-var-file=${file}`)])})`,
    assign("follows_others", String(followsOthers)),
    assign("moved_is_exact", String(readConfiguration)),
  ];
  return {
    name: "import",
    purpose: `Imports ${count(imports.length, "object")}, and only reads from ${pack.name}. Arguments after STATE_COPY, such as -var-file, go to Terraform.`,
    steps: [
      `# Each line is an address and its import ID.\n${annotated("imports", lines(false))}`,
      `# The configuration has import blocks for these, so they cannot go into a batch.\n${annotated("lone_imports", lines(true))}`,
      settings.join("\n"),
    ],
    templates: [...SHADOW_TEMPLATES, "import"],
  };
}
