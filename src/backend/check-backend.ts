import { resolve } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { extractJson } from "../base/files/extract-json.js";
import { readInput } from "../base/files/read-input.js";
import type { JsonObject } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import { shellQuote } from "../base/text/shell-quote.js";
import { UserError } from "../base/user-error.js";
import { describeEnvironment, type Environment, environmentNames } from "../settings/environment.js";
import { readReceipt } from "../workspace/receipt.js";
import type { Workspace } from "../workspace/workspace.js";
import { type BackendStub, describeBackend, locationIn, readBackendStub } from "./backend-stub.js";

/** Tells one state from every other. A state that was copied to another bucket keeps its lineage, so that alone does not. */
export function backendFingerprint(workspace: Workspace, lineage: string): string | undefined {
  const stub = readBackendStub(workspace);
  return stub && sha256(`${describeBackend(stub)}\n${lineage}`);
}

/** Terraform's folder stays on one backend until `init` changes it, whoever the user signs in as. */
export async function refuseWrongBackend(workspace: Workspace, lineage: string | undefined): Promise<void> {
  const stub = readBackendStub(workspace);
  if (!stub) return;
  const { name, backendConfig } = workspace.environment;
  const refuse = (why: string, help: string): UserError =>
    new UserError("wrong-backend", `This folder is initialised for ${describeBackend(stub)}, ${why}.`, { help });

  if (backendConfig) {
    const wanted = await wantedLocation(backendConfig, workspace.home);
    const [setting] = Object.keys(wanted).filter((key) => wanted[key] !== stub.location[key]);
    if (setting !== undefined) throw refuse(`and ${name} has ${setting} ${wanted[setting]}`, initHelp(backendConfig));
  }

  const reinitialise = `Run \`terraform init -reconfigure\` with the backend of ${name}, or select its workspace.`;
  const others = environmentNames(workspace.settings).filter((other) => other !== name);
  const owner = lineage && (await findOwner(workspace, others, backendFingerprint(workspace, lineage)));
  if (owner) {
    throw refuse(
      `which holds the state that was pulled for ${owner}, not for ${name}`,
      `${reinitialise} If that pull was the mistake, run \`tfmend reset --env ${owner}\`.`,
    );
  }

  if (backendConfig || isNamedAfter(stub, workspace.environment)) return;
  const namesake = others.find((other) => isNamedAfter(stub, describeEnvironment(workspace.settings, other)));
  if (namesake) {
    throw refuse(
      `which is named after ${namesake} and not after ${name}`,
      `${reinitialise} If this is the right one, say so with \`backendConfig\` under ${name} in tfmend.yaml.`,
    );
  }
}

/** A write goes only where the pull came from. A copy of that state in another bucket would pass every other check. */
export function refuseOtherBackend(workspace: Workspace): void {
  const { backend, lineage } = workspace.progress.pulled;
  const stub = readBackendStub(workspace);
  if (!stub || backend === undefined || backend === backendFingerprint(workspace, lineage)) return;
  const { name } = workspace.environment;
  throw new UserError(
    "wrong-backend",
    `This folder is initialised for ${describeBackend(stub)}, which is not where ${name} was pulled from. Nothing was written.`,
    { help: `Run \`terraform init -reconfigure\` with the backend of ${name}, or select its workspace.` },
  );
}

function initHelp(backendConfig: readonly string[]): string {
  // A pair may hold a credential, so only those that give the location are spelled out.
  const flags = backendConfig.map((item) => {
    const pair = asPair(item);
    const [key = ""] = Object.keys(pair ?? {});
    return shellQuote(`-backend-config=${pair ? `${key}=${locationIn(pair)[key] ?? "..."}` : item}`);
  });
  return `Run \`terraform init -reconfigure ${flags.join(" ")}\`.`;
}

async function findOwner(
  workspace: Workspace,
  names: readonly string[],
  fingerprint: string | undefined,
): Promise<string | undefined> {
  for (const name of names) {
    const other = await workspace.lookAt(name);
    // What is wrong with another environment's receipt is reported where the receipt is needed.
    const known = other.record.round?.pulled.backend ?? (await readReceipt(other).catch(() => undefined))?.backend;
    if (known === fingerprint) return name;
  }
  return undefined;
}

/** Whether an environment's name or identity is a whole word of the bucket, the key or the like. */
function isNamedAfter({ location, workspace }: BackendStub, { name, runner }: Environment): boolean {
  const spaced = (text: string): string => ` ${text.toLowerCase().replace(/[^a-z0-9]+/g, " ")} `;
  const settings = Object.values(location).map((value) => value.replace(/^\w+:\/\/[^/]*/, ""));
  const words = spaced([...settings, ...(workspace === "default" ? [] : [workspace])].join(" "));
  const names = [name, ...(runner.identity?.match ?? []), ...(runner.workspace ? [runner.workspace] : [])];
  return names.some((word) => words.includes(spaced(word)));
}

/** As for Terraform, a later item wins. */
async function wantedLocation(items: readonly string[], home: string): Promise<Record<string, string>> {
  const config: JsonObject = {};
  for (const item of items) Object.assign(config, asPair(item) ?? (await readBackendFile(resolve(home, item), item)));
  return locationIn(config);
}

function asPair(item: string): Record<string, string> | undefined {
  const at = item.indexOf("=");
  return at < 0 ? undefined : { [item.slice(0, at)]: item.slice(at + 1) };
}

/** Such a file holds only literal values. Of those, the plain strings are read. */
async function readBackendFile(path: string, name: string): Promise<JsonObject> {
  const text = decodeText(await readInput(path, "a backend configuration"), name);
  const help = "Correct the file, or `backendConfig` in tfmend.yaml.";
  if (name.endsWith(".json")) return extractJson(text, { name, recognise: () => true, help }).value;
  const config: JsonObject = {};
  const commentOrSetting = /\/\*[^]*?\*\/|^[ \t]*(\w+)[ \t]*=[ \t]*"([^"\\\n]*)"/gm;
  for (const [, key, value = ""] of text.matchAll(commentOrSetting)) if (key) config[key] = value;
  return config;
}
