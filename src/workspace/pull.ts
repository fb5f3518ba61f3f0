import { existsSync } from "node:fs";
import { copyFile, mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { sha256 } from "../base/sha256.js";
import { writeAtomic } from "../base/write-atomic.js";
import { environmentNames } from "../settings/environment.js";
import type { State } from "../state/state.js";
import { backendFingerprint } from "./check-backend.js";
import { signature } from "./record.js";
import type { Workspace } from "./workspace.js";

/** What a new pull would throw away, in words; undefined for nothing. */
export async function workAtStake(workspace: Workspace): Promise<string | undefined> {
  const { round } = workspace.record;
  if (!round) return undefined;
  if (round.push) return "the way back from its push";
  if (round.journal) return "a repair that has been run and not pushed";
  if (round.approval) return "an approved repair";
  if (existsSync(workspace.repairFolder)) return "a planned repair";
  const isEdited = existsSync(workspace.copyPath) && sha256(await readFile(workspace.copyPath)) !== round.pulled.sha256;
  return isEdited ? "changes to the working copy" : undefined;
}

/** Starts a new round from a state. A state that was pushed over is kept under backups/. */
export async function startRound(workspace: Workspace, state: State): Promise<void> {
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

export function isPulledIntact(workspace: Workspace): Promise<boolean> {
  return workspace.readPulled().then(
    () => true,
    () => false,
  );
}

/** The other environments whose pulled state has this lineage. Terraform's folder stays on one backend until `init` changes it. */
export async function environmentsOfLineage(workspace: Workspace, lineage: string): Promise<string[]> {
  const { settings, environment } = workspace;
  const others = environmentNames(settings).filter((name) => name !== environment.name);
  const workspaces = await Promise.all(others.map((name) => workspace.lookAt(name)));
  return workspaces
    .filter(({ record }) => record.round?.pulled.lineage === lineage)
    .map((other) => other.environment.name);
}
