// Keeps tfmend from reading or writing the state of the wrong environment. A folder stays initialised for one backend
// until `terraform init` changes that, so a user who switches to prod's credentials may still be on test's backend.
// `tfmend pull --env prod` then stops with "This folder is initialised for s3 (bucket acme-test, key edge.tfstate),
// which is named after test and not after prod."
//
// A backend's location is those of its settings that say where the state is kept, such as `bucket` and `key`.
import { resolve } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { extractJson } from "../base/files/extract-json.js";
import { readInput } from "../base/files/read-input.js";
import type { JsonObject } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import { shellQuote } from "../base/text/shell-quote.js";
import { UserError } from "../base/user-error.js";
import { type Environment, environmentFromSettings, environmentNames } from "../settings/environment.js";
import { readReceipt } from "../workspace/receipt.js";
import type { Workspace } from "../workspace/workspace.js";
import {
  describeBackend,
  type InitialisedBackend,
  locationSettingsIn,
  readInitialisedBackend,
} from "./initialised-backend.js";

/**
 * Returns a hash of the backend's location and the state's lineage, which together identify one state. The lineage
 * alone does not, because a state that is copied to another bucket keeps it. Returns undefined for a local state, and
 * if the backend is not known.
 */
export function backendFingerprint(workspace: Workspace, lineage: string): string | undefined {
  const backend = readInitialisedBackend(workspace);
  return backend && sha256(`${describeBackend(backend)}\n${lineage}`);
}

/**
 * Throws if the folder seems to be initialised for another environment's backend. There are three signs of that:
 * 1. The backend differs from this environment's `backendConfig` in tfmend.yaml.
 * 2. The backend's state has already been pulled for another environment.
 * 3. The backend is named after another environment and not after this one, such as the bucket acme-test for prod.
 *
 * `lineage` is that of the backend's state, or undefined if the state could not be read.
 */
export async function refuseBackendOfOtherEnvironment(
  workspace: Workspace,
  lineage: string | undefined,
): Promise<void> {
  const backend = readInitialisedBackend(workspace);
  if (!backend) return;
  const { name, backendConfig } = workspace.environment;

  if (backendConfig) {
    const expected = await locationFromBackendConfig(backendConfig, workspace.workingDirectory);
    const differingKey = Object.keys(expected).find((key) => expected[key] !== backend.location[key]);
    if (differingKey !== undefined)
      throw wrongBackendError(
        backend,
        `and ${name} has ${differingKey} ${expected[differingKey]}`,
        initHelp(backendConfig),
      );
  }

  const otherNames = environmentNames(workspace.settings).filter((otherName) => otherName !== name);
  const pulledFor =
    lineage && (await findEnvironmentWithState(workspace, otherNames, backendFingerprint(workspace, lineage)));
  if (pulledFor) {
    throw wrongBackendError(
      backend,
      `which holds the state that was pulled for ${pulledFor}, not for ${name}`,
      `${reinitialiseHelp(name)} If that pull was the mistake, run \`tfmend reset --env ${pulledFor}\`.`,
    );
  }

  // The name is only a guess, so it does not count against a backend that has matched `backendConfig`.
  if (backendConfig || isNamedAfter(backend, workspace.environment)) return;
  const namedAfter = otherNames.find((otherName) =>
    isNamedAfter(backend, environmentFromSettings(workspace.settings, otherName)),
  );
  if (namedAfter) {
    throw wrongBackendError(
      backend,
      `which is named after ${namedAfter} and not after ${name}`,
      `${reinitialiseHelp(name)} If this is the right one, say so with \`backendConfig\` under ${name} in tfmend.yaml.`,
    );
  }
}

/**
 * Throws unless the folder is still initialised for the backend that the state was pulled from. A copy of that state in
 * another bucket would pass every other check before a write.
 */
export function refuseBackendSwitchedSincePull(workspace: Workspace): void {
  const { backend: fingerprintAtPull, lineage } = workspace.progress.pulled;
  const backend = readInitialisedBackend(workspace);
  if (!backend || fingerprintAtPull === undefined) return;
  if (fingerprintAtPull === backendFingerprint(workspace, lineage)) return;
  const { name } = workspace.environment;
  const problem = `which is not where ${name} was pulled from. Nothing was written`;
  throw wrongBackendError(backend, problem, reinitialiseHelp(name));
}

function wrongBackendError(backend: InitialisedBackend, problem: string, help: string): UserError {
  const message = `This folder is initialised for ${describeBackend(backend)}, ${problem}.`;
  return new UserError("wrong-backend", message, { help });
}

function reinitialiseHelp(environmentName: string): string {
  return `Run \`terraform init -reconfigure\` with the backend of ${environmentName}, or select its workspace.`;
}

function initHelp(backendConfig: readonly string[]): string {
  const flags = backendConfig.map((item) => shellQuote(`-backend-config=${maskCredential(item)}`));
  return `Run \`terraform init -reconfigure ${flags.join(" ")}\`.`;
}

/** Turns "access_key=SECRET" into "access_key=...". A file name, or a location such as "bucket=acme-test", is kept. */
function maskCredential(item: string): string {
  const setting = parseKeyValue(item);
  if (!setting) return item;
  const [key = ""] = Object.keys(setting);
  return `${key}=${locationSettingsIn(setting)[key] ?? "..."}`;
}

/** Returns the first of the named environments for which this `backendFingerprint` is recorded. */
async function findEnvironmentWithState(
  workspace: Workspace,
  names: readonly string[],
  fingerprint: string | undefined,
): Promise<string | undefined> {
  for (const name of names) {
    const otherWorkspace = await workspace.openOtherEnvironment(name);
    if ((await recordedFingerprint(otherWorkspace)) === fingerprint) return name;
  }
  return undefined;
}

/**
 * Returns the fingerprint from the environment's last pull. Without one, it returns the fingerprint in the receipt, the
 * file that says that the environment was upgraded, perhaps on another machine.
 */
async function recordedFingerprint(workspace: Workspace): Promise<string | undefined> {
  const fingerprintAtPull = workspace.progressIfPulled?.pulled.backend;
  if (fingerprintAtPull !== undefined) return fingerprintAtPull;
  // A damaged receipt is ignored here. The command that needs the receipt reports it.
  const receipt = await readReceipt(workspace).catch(() => undefined);
  return receipt?.backend;
}

/**
 * Returns true if the environment's name, `match` (such as an AWS account ID) or Terraform workspace appears as a whole
 * word in the backend's location or Terraform workspace. The bucket acme-test is named after test, and the bucket
 * acme-latest is not. A URL's host does not count.
 */
function isNamedAfter({ location, terraformWorkspace }: InitialisedBackend, { name, runner }: Environment): boolean {
  const backendNames = Object.values(location).map((value) => value.replace(/^\w+:\/\/[^/]*/, ""));
  if (terraformWorkspace !== "default") backendNames.push(terraformWorkspace);
  const backendWords = toSpacedWords(backendNames.join(" "));

  const namesOfEnvironment = [name, ...(runner.identity?.match ?? [])];
  if (runner.workspace) namesOfEnvironment.push(runner.workspace);
  return namesOfEnvironment.some((word) => backendWords.includes(toSpacedWords(word)));
}

/** Turns "Acme-test" into " acme test ", so that `includes` matches only whole words. */
function toSpacedWords(text: string): string {
  return ` ${text.toLowerCase().replace(/[^a-z0-9]+/g, " ")} `;
}

/** Returns the location that `backendConfig` names. Each item is KEY=VALUE or a file. As in `init`, the last wins. */
async function locationFromBackendConfig(
  items: readonly string[],
  workingDirectory: string,
): Promise<Record<string, string>> {
  const config: JsonObject = {};
  for (const item of items) {
    const settings = parseKeyValue(item) ?? (await readBackendConfigFile(resolve(workingDirectory, item), item));
    Object.assign(config, settings);
  }
  return locationSettingsIn(config);
}

/** Turns "bucket=acme-test" into `{ bucket: "acme-test" }`. Returns undefined for a file name, which has no "=". */
function parseKeyValue(item: string): Record<string, string> | undefined {
  const equalsAt = item.indexOf("=");
  return equalsAt < 0 ? undefined : { [item.slice(0, equalsAt)]: item.slice(equalsAt + 1) };
}

/** Reads a `-backend-config` file, which holds only literal values. From HCL, only the plain strings are read. */
async function readBackendConfigFile(path: string, name: string): Promise<JsonObject> {
  const text = decodeText(await readInput(path, "a backend configuration"), name);
  const help = "Correct the file, or `backendConfig` in tfmend.yaml.";
  if (name.endsWith(".json")) return extractJson(text, { name, recognise: () => true, help }).value;
  const config: JsonObject = {};
  // This matches a line such as `bucket = "acme-test"`. It also matches a block comment, so as to skip settings there.
  const commentOrSetting = /\/\*[^]*?\*\/|^[ \t]*(\w+)[ \t]*=[ \t]*"([^"\\\n]*)"/gm;
  for (const [, key, value = ""] of text.matchAll(commentOrSetting)) if (key) config[key] = value;
  return config;
}
