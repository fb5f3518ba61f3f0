// For a provider whose API tfmend cannot read, such as hashicorp/helm, no lookup can confirm an import ID. If an entry
// of such a provider must be removed and imported again, the rule `unproven-import` leaves it to the user.
// `tfmend plan` then tries the import in a scratch folder, a temporary copy of the root module with a local state. It
// trusts the ID if the imported attributes equal those that the entry has now.
import { join } from "node:path";
import type { Analysis, AnalysisInputs, InstanceResult } from "../analysis/analysis.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { hasNonZeroValue, type JsonObject, textOf } from "../base/json.js";
import { formatList, oneLine } from "../base/text/words.js";
import { findIdParts, formatImportId } from "../playbook/import-id.js";
import { withNewNames } from "../playbook/playbook.js";
import { textsToMask } from "../playbook/secrets.js";
import type { TypeSchema } from "../provider/schema.js";
import type { InstanceCase } from "../rules/case.js";
import type { ImportTrial } from "../rules/rule.js";
import { unprovenImport } from "../rules/unproven-import.js";
import { parseState } from "../state/parse-state.js";
import { StateDocument } from "../state/state-document.js";
import type { State } from "../state/state.js";
import type { Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { openScratchFolder } from "./scratch-folder.js";

/** Runs `terraform import` for each instance whose import is unproven, and returns the results by address. */
export async function tryImports(
  workspace: Workspace,
  state: State,
  { results }: Analysis,
  inputs: AnalysisInputs,
  say: (line: string) => void,
): Promise<Map<string, ImportTrial>> {
  const trials = new Map<string, ImportTrial>();
  const unproven = results.filter(({ findings }) => findings.some(({ rule }) => rule === unprovenImport.id));
  if (unproven.length === 0) return trials;

  const statePath = join(workspace.tempFolder, "trial.tfstate");
  await writeAtomic(statePath, withOnlyKeptEntries(state, results));
  const secrets = textsToMask(state.instances, inputs.playbook);
  const terraform = await openScratchFolder(workspace, { statePath, target: inputs.target, secrets });
  await workspace.relay.runWithLog(say, async () => {
    // An instance's case is all that the analysis knows of it. `label` is its address as text.
    for (const { case: instanceCase } of unproven)
      trials.set(instanceCase.instance.label, await tryImport(instanceCase, terraform, workspace, inputs));
  });
  return trials;
}

/**
 * Returns the text of the state without the entries that the repair would move, patch, remove or leave to the user. A
 * single entry that the target provider cannot read would make every import fail.
 */
function withOnlyKeptEntries(state: State, results: readonly InstanceResult[]): string {
  const document = new StateDocument(state.text);
  for (const { case: instanceCase } of results.filter(({ action }) => action !== "keep")) {
    const entry = document.find(instanceCase.instance.address);
    if (entry) document.remove(entry);
  }
  return document.write(document.serial + 1);
}

/**
 * Imports one instance by the ID that its stored attributes make. The result "same" means that this is the same object.
 */
async function tryImport(
  instanceCase: InstanceCase,
  terraform: Terraform,
  workspace: Workspace,
  { playbook }: AnalysisInputs,
): Promise<ImportTrial> {
  const failure = (why: string): ImportTrial => ({ kind: "failed", why });
  // The first destination is the instance's own address under the target provider.
  const [destination] = instanceCase.destinations;
  // A renamed attribute is compared under its new name.
  const storedAttributes = withNewNames(instanceCase.typePlaybook, instanceCase.instance.attributes);
  // `format` is the form of the import ID, such as `<id>`. A type that cannot be imported has none.
  if (!destination || !("format" in destination.import)) return failure("it has no import");
  const { format } = destination.import;
  const id = formatImportId(format, findIdParts(playbook, destination.address.type, format, storedAttributes));
  if (id === undefined) return failure("it has no stored ID to try");
  // The ID goes on Terraform's command line, which other users of the machine can see.
  if (textsToMask([instanceCase.instance], playbook).includes(id)) return failure("its stored ID is a secret");

  const varFileFlags = workspace.environment.runner.varFiles.map((file) => `-var-file=${file}`);
  const args = ["import", "-input=false", "-no-color", ...varFileFlags, destination.label, id];
  const { exitCode, stderr } = await terraform.run(args);
  if (exitCode !== 0) {
    const cause = /Error: (.*)/.exec(stderr)?.[1] ?? "no cause given";
    return failure(`the import of its stored ID failed (${oneLine(cause)})`);
  }

  const stateAfterImport = parseState(await terraform.output(["state", "pull"], { help: "Plan again." }));
  const imported = stateAfterImport.instances.find(({ label }) => label === destination.label);
  const differing = differingAttributes(storedAttributes, imported?.attributes ?? {}, destination.schema);
  if (differing.length)
    return failure(`the import of its stored ID gave an object with another ${formatList(differing)}`);
  return { kind: "same", id };
}

/**
 * Returns the names of the attributes that differ. It compares `id`, and each string, number or boolean that both sides
 * set to something other than "", 0 or false. It skips read-only attributes other than `id`, because they can change
 * with no edit by anyone.
 */
function differingAttributes(stored: JsonObject, imported: JsonObject, schema: TypeSchema | undefined): string[] {
  const isComparable = (name: string): boolean => {
    if (name === "id") return true;
    const areBothPrimitive = [stored[name], imported[name]].every(
      (value) => typeof value !== "object" && hasNonZeroValue(value),
    );
    return areBothPrimitive && !schema?.readOnly.includes(name);
  };
  return Object.keys(stored).filter((name) => isComparable(name) && textOf(stored[name]) !== textOf(imported[name]));
}
