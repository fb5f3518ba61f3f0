// A receipt, such as tfmend-receipts/test.json, says that an environment was applied and verified clean. `verify`
// writes the receipt after the apply. If prod has `after: test`, test's receipt lets prod go ahead on a machine that
// has no .tfmend/test/, such as a CI runner.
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
  /** The provider's source, such as "cloudflare/cloudflare". */
  provider: z.string(),
  /** The provider release that the environment was upgraded to, such as "5.22.0". */
  target: z.string(),
  /** The configuration that was applied. Its `folders` are relative to the folder of tfmend.yaml. */
  configuration: z.object({ folders: z.array(z.string()).min(1), sha256: z.string() }),
  /** A hash of the backend's location and the state's lineage, from `backendFingerprint`. A local state has none. */
  backend: z.string().optional(),
  /** The serial of the state that was verified. */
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
 * Writes the environment's receipt, and returns a sentence that tells the user about the file. If no other environment
 * names this one in `after`, no receipt is needed: nothing is written, and the result is undefined.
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

/** Returns the environment's receipt, or undefined if there is none. Throws if the file is damaged. */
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
 * Returns why a receipt is not valid, in words that continue "whose receipt ...", or undefined if it is valid. `issuer`
 * is the environment that came first, such as test, and `reader` is the one that waits for it, such as prod. A valid
 * receipt names the issuer, the issuer's configuration as it is now, and the reader's target release.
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
