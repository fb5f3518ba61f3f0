import { join } from "node:path";
import type { Analysis, Inputs, Verdict } from "../analysis/analysis.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { holdsValue, type JsonObject, textOf } from "../base/json.js";
import { listed, oneLine } from "../base/text/words.js";
import { findIdParts, formatImportId } from "../playbook/import-id.js";
import { withNewNames } from "../playbook/playbook.js";
import { hiddenTexts } from "../playbook/secrets.js";
import type { TypeSchema } from "../provider/schema.js";
import type { InstanceCase } from "../rules/case.js";
import type { ImportTrial } from "../rules/rule.js";
import { unprovenImport } from "../rules/unproven-import.js";
import { parseState } from "../state/parse-state.js";
import { StateDocument } from "../state/state-document.js";
import type { State } from "../state/state.js";
import type { Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { openShadow } from "./shadow.js";

/** Really imports, on a scratch copy, each instance that waits for proof, and compares what comes back with what is stored. */
export async function tryImports(
  workspace: Workspace,
  state: State,
  { verdicts }: Analysis,
  inputs: Inputs,
  say: (line: string) => void,
): Promise<Map<string, ImportTrial>> {
  const trials = new Map<string, ImportTrial>();
  const waiting = verdicts.filter(({ findings }) => findings.some(({ rule }) => rule === unprovenImport.id));
  if (waiting.length === 0) return trials;

  const path = join(workspace.scratch, "trial.tfstate");
  await writeAtomic(path, withoutTroubled(state, verdicts));
  const secrets = hiddenTexts(state.instances, inputs.playbook);
  const terraform = await openShadow(workspace, { state: path, target: inputs.target, secrets });
  await workspace.relay.watch(say, async () => {
    for (const { case: instanceCase } of waiting)
      trials.set(instanceCase.instance.label, await tryImport(instanceCase, terraform, workspace, inputs));
  });
  return trials;
}

/** One entry that the provider cannot read would fail every import. */
function withoutTroubled(state: State, verdicts: readonly Verdict[]): string {
  const document = new StateDocument(state.text);
  for (const { case: instanceCase } of verdicts.filter(({ action }) => action !== "keep")) {
    const found = document.find(instanceCase.instance.address);
    if (found) document.remove(found);
  }
  return document.write(document.serial + 1);
}

async function tryImport(
  instanceCase: InstanceCase,
  terraform: Terraform,
  workspace: Workspace,
  { playbook }: Inputs,
): Promise<ImportTrial> {
  const failed = (why: string): ImportTrial => ({ kind: "failed", why });
  const [destination] = instanceCase.destinations;
  const attributes = withNewNames(instanceCase.typePlaybook, instanceCase.instance.attributes);
  if (!destination || !("format" in destination.import)) return failed("it has no import");
  const { format } = destination.import;
  const id = formatImportId(format, findIdParts(playbook, destination.address.type, format, attributes));
  if (id === undefined) return failed("it has no stored ID to try");
  // An argument list is no place for a secret.
  if (hiddenTexts([instanceCase.instance], playbook).includes(id)) return failed("its stored ID is a secret");

  const varFiles = workspace.environment.runner.varFiles.map((file) => `-var-file=${file}`);
  const { exitCode, stderr } = await terraform.run([
    "import",
    "-input=false",
    "-no-color",
    ...varFiles,
    destination.label,
    id,
  ]);
  if (exitCode !== 0)
    return failed(
      `the import of its stored ID failed (${oneLine(/Error: (.*)/.exec(stderr)?.[1] ?? "no cause given")})`,
    );

  const pulled = parseState(await terraform.output(["state", "pull"], { help: "Plan again." }));
  const imported = pulled.instances.find(({ label }) => label === destination.label)?.attributes ?? {};
  const others = differingAttributes(attributes, imported, destination.schema);
  return others.length
    ? failed(`the import of its stored ID gave an object with another ${listed(others)}`)
    : { kind: "same", id };
}

/** The ID, and every setting that both have. What only the provider sets may move on by itself. */
function differingAttributes(stored: JsonObject, imported: JsonObject, schema: TypeSchema | undefined): string[] {
  const isComparable = (name: string): boolean =>
    [stored[name], imported[name]].every((value) => typeof value !== "object" && holdsValue(value)) &&
    !schema?.readOnly.includes(name);
  return Object.keys(stored).filter(
    (name) => (name === "id" || isComparable(name)) && textOf(stored[name]) !== textOf(imported[name]),
  );
}
