import { existsSync } from "node:fs";
import { copyFile, mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { isHosted, readBackendStub } from "../backend/backend-stub.js";
import { readBackend } from "../backend/backend.js";
import { backendFingerprint } from "../backend/check-backend.js";
import { isEncrypted } from "../backend/encryption.js";
import { HOSTED_VARIABLES, HOSTED_VARIABLES_HELP } from "../backend/hosted.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { sha256 } from "../base/sha256.js";
import { environmentNames } from "../settings/environment.js";
import type { State } from "../state/state.js";
import { writeEntryScript } from "../workspace/entry-script.js";
import { signature } from "../workspace/record.js";
import type { Workspace } from "../workspace/workspace.js";
import { hasGotThrough, noticeWrite, recordPush } from "./watch-backend.js";

export type Pulled =
  | { readonly kind: "pulled"; readonly state: State; readonly warnings: readonly string[] }
  /** The backend is as it was pulled, or as an interrupted push has left it. */
  | { readonly kind: "unchanged" | "pushed" }
  | { readonly kind: "refused"; readonly atStake: string };

/** Starts a round from the backend's state. `mayDiscard` is asked where that would throw work away. */
export async function pull(
  workspace: Workspace,
  mayDiscard: true | ((atStake: string) => Promise<boolean>),
): Promise<Pulled> {
  const state = await readBackend(workspace);
  const { round } = workspace.record;
  if (round && mayDiscard !== true && hasGotThrough(workspace, state)) {
    await recordPush(workspace, state);
    return { kind: "pushed" };
  }
  const atStake = await workAtStake(workspace);
  if (round && atStake && mayDiscard !== true) {
    const isIntact = await workspace.isPulledIntact();
    if (isIntact && !workspace.isPushed) await noticeWrite(workspace, state);
    if (isIntact && round.pulled.sha256 === sha256(state.text)) return { kind: "unchanged" };
    if (!(await mayDiscard(atStake))) return { kind: "refused", atStake };
  }
  await startRound(workspace, state);
  await writeEntryScript(workspace);
  return { kind: "pulled", state, warnings: await warningsOn(workspace, state) };
}

async function warningsOn(workspace: Workspace, { lineage }: State): Promise<string[]> {
  const warnings = (await environmentsOfLineage(workspace, lineage)).map(
    (other) =>
      `This state has the same lineage as ${other}'s. Check that this folder is initialised for ${workspace.environment.name}'s backend.`,
  );
  if (isHosted(readBackendStub(workspace))) warnings.push(`${HOSTED_VARIABLES} ${HOSTED_VARIABLES_HELP}`);
  if (await isEncrypted(workspace.root)) {
    warnings.push(
      `The local copies in ${workspace.folder} are plain, not encrypted. OpenTofu encrypts what is pushed, and \`${workspace.command("reset --delete-backups")}\` deletes the copies.`,
    );
  }
  return warnings;
}

/** What a new pull would throw away, in words; undefined for nothing. */
async function workAtStake(workspace: Workspace): Promise<string | undefined> {
  const { round } = workspace.record;
  if (!round) return undefined;
  // After `reset`, all that is left of an interrupted push is its backup, which a new round keeps.
  if (round.push && !workspace.isPushed && !existsSync(workspace.copyPath)) return undefined;
  if (round.push) return "the way back from its push";
  if (round.journal) return "a repair that has been run and not pushed";
  if (round.approval) return "an approved repair";
  if (existsSync(workspace.repairFolder)) return "a planned repair";
  const isEdited = existsSync(workspace.copyPath) && sha256(await readFile(workspace.copyPath)) !== round.pulled.sha256;
  return isEdited ? "changes to the working copy" : undefined;
}

/** Starts a new round from a state. A state that was pushed over is kept under backups/. */
async function startRound(workspace: Workspace, state: State): Promise<void> {
  const output = await workspace
    .backend()
    .output(["workspace", "show"], { help: "Check that Terraform works in this folder." });
  const name = workspace.environment.runner.workspace ?? /([\w.-]+)\s*$/.exec(output)?.[1] ?? "default";
  await keepBackup(workspace);
  await workspace.save(undefined);
  await clearRound(workspace, []);
  await writeAtomic(workspace.pulledPath, state.text);
  await writeAtomic(workspace.copyPath, state.text);
  await workspace.save({
    pulled: {
      ...signature(),
      lineage: state.lineage,
      serial: state.serial,
      sha256: sha256(state.text),
      workspace: name,
      backend: backendFingerprint(workspace, state.lineage),
    },
  });
}

export async function keepBackup({ record: { round }, folder, pulledPath }: Workspace): Promise<void> {
  if (!round?.push || !existsSync(pulledPath)) return;
  await mkdir(join(folder, "backups"), { recursive: true, mode: 0o700 });
  await copyFile(
    pulledPath,
    join(folder, "backups", `serial-${round.pulled.serial}-${round.pulled.sha256.slice(0, 8)}.tfstate`),
  );
}

/** Deletes the round's files, except those named. */
export async function clearRound({ folder }: Workspace, kept: readonly string[]): Promise<void> {
  const lasting = ["workspace.json", "lock", "tmp", "backups", ...kept];
  for (const name of await readdir(folder)) {
    if (!lasting.includes(name)) await rm(join(folder, name), { recursive: true, force: true });
  }
}

/** The other environments whose pulled state has this lineage. Terraform's folder stays on one backend until `init` changes it. */
async function environmentsOfLineage(workspace: Workspace, lineage: string): Promise<string[]> {
  const { settings, environment } = workspace;
  const others = environmentNames(settings).filter((name) => name !== environment.name);
  const workspaces = await Promise.all(others.map((name) => workspace.lookAt(name)));
  return workspaces
    .filter(({ record }) => record.round?.pulled.lineage === lineage)
    .map((other) => other.environment.name);
}
