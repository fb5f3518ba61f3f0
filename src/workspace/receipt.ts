// A receipt, such as tfmend-receipts/test.json, says that an environment was applied and verified clean. It lets an
// environment with `after: test` go ahead on a machine that has no .tfmend/test/, such as a CI runner.
import { existsSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import * as z from "zod";
import { chooseTarget } from "../analysis/open-inputs.js";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { UserError } from "../base/user-error.js";
import { configurationFolders, hashConfiguration } from "./configuration-hash.js";
import { hasNewerFormatVersion } from "./workspace-record.js";
import type { Workspace } from "./workspace.js";

/** A receipt holds no value from the state or the configuration, so it can be committed. */
const Receipt = z.object({
  formatVersion: z.literal(1),
  environment: z.string(),
  provider: z.string(),
  target: z.string(),
  /** The configuration that was applied. Its `folders` are relative to the folder of tfmend.yaml. */
  configuration: z.object({ folders: z.array(z.string()).min(1), sha256: z.string() }),
  /** The `backendFingerprint` of the backend and its state. */
  backend: z.string().optional(),
  serial: z.number(),
  at: z.iso.datetime(),
});

export type Receipt = z.output<typeof Receipt>;

/** Returns the folder of tfmend.yaml. */
function settingsFolder({ settings, workingDirectory }: Workspace): string {
  return settings.folder ?? workingDirectory;
}

/** Returns the path of an environment's receipt. It is beside tfmend.yaml, because git ignores `.tfmend/`. */
export function receiptPath(workspace: Workspace): string {
  return relative(".", join(settingsFolder(workspace), "tfmend-receipts", `${workspace.environment.name}.json`));
}

/**
 * Writes the environment's receipt, and returns a sentence that tells the user about it. If no other environment names
 * this one in `after`, it writes nothing and returns undefined.
 */
export async function writeReceipt(workspace: Workspace, serial: number): Promise<string | undefined> {
  const { settings, environment, pack } = workspace;
  const isAwaited = Object.values(settings.environments).some(({ after }) => after === environment.name);
  if (!isAwaited) return undefined;
  const base = settingsFolder(workspace);
  const folders = await configurationFolders(workspace, base);
  const receipt: Receipt = {
    formatVersion: 1,
    environment: environment.name,
    provider: pack.source,
    target: await chooseTarget(workspace),
    configuration: { folders, sha256: await hashConfiguration(base, folders) },
    backend: workspace.progress.pulled.backend,
    serial,
    at: new Date().toISOString(),
  };
  const path = receiptPath(workspace);
  await mkdir(dirname(path), { recursive: true });
  await writeAtomic(path, `${JSON.stringify(receipt, undefined, 2)}\n`, 0o644);
  return `To go on from another machine, commit ${path} or pass it along; it holds no secret.`;
}

export async function deleteReceipt(workspace: Workspace): Promise<void> {
  await rm(receiptPath(workspace), { force: true });
}

export async function readReceipt(workspace: Workspace): Promise<Receipt | undefined> {
  const path = receiptPath(workspace);
  if (!existsSync(path)) return undefined;
  const text = decodeText(await readInput(path, "a receipt"), path);
  try {
    return Receipt.parse(JSON.parse(text));
  } catch (cause) {
    const isNewer = hasNewerFormatVersion(text);
    throw new UserError("receipt-damaged", `${path} ${isNewer ? "comes from a newer tfmend" : "is damaged"}.`, {
      help: isNewer ? "Upgrade tfmend." : `Restore it, or have \`${workspace.commandLine("verify")}\` write it again.`,
      cause,
    });
  }
}

/**
 * Returns why a receipt is not valid, in words that continue "whose receipt ...", or undefined if it is valid. It must
 * be for the environment `issuer`, for the issuer's configuration as it is now, and for the release that `reader` uses.
 */
export async function findReceiptMismatch(
  receipt: Receipt,
  issuer: Workspace,
  reader: Workspace,
): Promise<string | undefined> {
  const { environment, provider, target, configuration } = receipt;
  if (environment !== issuer.environment.name) return `is for the environment ${environment}`;
  const receiptRelease = `${provider} ${target}`;
  const readerRelease = `${reader.pack.source} ${await chooseTarget(reader)}`;
  if (receiptRelease !== readerRelease) return `is for ${receiptRelease}, not for ${readerRelease}`;
  const currentHash = await hashConfiguration(settingsFolder(issuer), configuration.folders);
  if (currentHash !== configuration.sha256) return "is for another configuration than the one that is here now";
  return undefined;
}
