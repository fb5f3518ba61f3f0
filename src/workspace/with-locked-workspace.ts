import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onExit } from "../base/on-exit.js";
import { takeLock } from "./lock.js";
import { type Project, TFMEND_FOLDER, workingDirectoryOf, Workspace } from "./workspace.js";

/**
 * Runs one step with the workspace locked and its relay running. Afterwards it deletes the temporary files, and also
 * the workspace and `.tfmend/` if they are empty.
 */
export async function withLockedWorkspace<Result>(
  project: Project,
  command: string,
  work: (workspace: Workspace) => Promise<Result>,
): Promise<Result> {
  const tfmendFolder = join(workingDirectoryOf(project), TFMEND_FOLDER);
  const workspaceFolder = join(tfmendFolder, project.environment.name);
  const tempFolder = join(workspaceFolder, "tmp");
  const gitignorePath = join(tfmendFolder, ".gitignore");
  mkdirSync(workspaceFolder, { recursive: true, mode: 0o700 });
  if (!existsSync(gitignorePath)) writeFileSync(gitignorePath, "*\n");
  const releaseLock = takeLock(join(workspaceFolder, "lock"), command);

  const deleteTempFolder = (): void => {
    rmSync(tempFolder, { recursive: true, force: true, maxRetries: 5 });
  };
  const cleanUp = (): void => {
    removeExitHandler();
    try {
      deleteTempFolder();
    } finally {
      releaseLock();
    }
    if (readdirSync(workspaceFolder).length === 0) rmSync(workspaceFolder, { recursive: true });
    const holdsOnlyGitignore = readdirSync(tfmendFolder).length === 1;
    if (holdsOnlyGitignore) rmSync(tfmendFolder, { recursive: true });
  };
  const removeExitHandler = onExit(cleanUp);
  try {
    // A command that was killed may have left files here. They hold secrets, and any of its scripts that are still
    // running must not be able to go on with them.
    deleteTempFolder();
    mkdirSync(tempFolder, { mode: 0o700 });
    return await withRelay(project, work);
  } finally {
    cleanUp();
  }
}

async function withRelay<Result>(project: Project, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
  // Within one step, tfmend and the provider never ask the API for the same thing twice. The next step reads afresh.
  const service = project.pack.service?.forOneStep();
  const workspace = await Workspace.openReadOnly(
    service ? { ...project, pack: { ...project.pack, service } } : project,
  );
  await workspace.relay.start();
  try {
    return await work(workspace);
  } finally {
    workspace.relay.close();
  }
}
