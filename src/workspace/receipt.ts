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
import type { Workspace } from "./workspace.js";

/** Says that an environment was applied and verified clean. It holds no value from the state or the configuration. */
const Receipt = z.object({
  formatVersion: z.literal(1),
  environment: z.string(),
  provider: z.string(),
  target: z.string(),
  /** The folders start at the folder of tfmend.yaml. */
  configuration: z.object({ folders: z.array(z.string()).min(1), sha256: z.string() }),
  /** The fingerprint of the backend and its state. */
  backend: z.string().optional(),
  serial: z.number(),
  at: z.iso.datetime(),
});

export type Receipt = z.output<typeof Receipt>;

const baseOf = ({ settings, home }: Workspace): string => settings.folder ?? home;

/** Beside tfmend.yaml, and not in `.tfmend/`, which git ignores. */
export function receiptPath(workspace: Workspace): string {
  return relative(".", join(baseOf(workspace), "tfmend-receipts", `${workspace.environment.name}.json`));
}

/** Writes the receipt of an environment that another waits for, and says so in a sentence. For any other it gives "". */
export async function issueReceipt(workspace: Workspace, serial: number): Promise<string> {
  const { settings, environment, pack } = workspace;
  if (!Object.values(settings.environments).some(({ after }) => after === environment.name)) return "";
  const base = baseOf(workspace);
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

export async function withdrawReceipt(workspace: Workspace): Promise<void> {
  await rm(receiptPath(workspace), { force: true });
}

export async function readReceipt(workspace: Workspace): Promise<Receipt | undefined> {
  const path = receiptPath(workspace);
  if (!existsSync(path)) return undefined;
  const text = decodeText(await readInput(path, "a receipt"), path);
  try {
    return Receipt.parse(JSON.parse(text));
  } catch (cause) {
    const isNewer = /"formatVersion":\s*(?!1\b)\d/.test(text);
    throw new UserError("receipt-damaged", `${path} ${isNewer ? "comes from a newer tfmend" : "is damaged"}.`, {
      help: isNewer ? "Upgrade tfmend." : `Restore it, or have \`${workspace.command("verify")}\` write it again.`,
      cause,
    });
  }
}

/** Why a receipt does not vouch for its environment as the reader has it now; undefined where it does. */
export async function receiptFault(receipt: Receipt, of: Workspace, reader: Workspace): Promise<string | undefined> {
  const { environment, provider, target, configuration } = receipt;
  if (environment !== of.environment.name) return `is for the environment ${environment}`;
  const wanted = `${reader.pack.source} ${await chooseTarget(reader)}`;
  if (`${provider} ${target}` !== wanted) return `is for ${provider} ${target}, not for ${wanted}`;
  const isSame = (await hashConfiguration(baseOf(of), configuration.folders)) === configuration.sha256;
  return isSame ? undefined : "is for another configuration than the one that is here now";
}
