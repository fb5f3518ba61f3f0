// A step that changes the workspace, the folder .tfmend/ENV/, runs inside `withLockedWorkspace`. For
// `tfmend verify --env prod`, it takes .tfmend/prod/lock, empties .tfmend/prod/tmp/, and starts the relay: the local
// proxy that lets the provider send only GET requests to the API.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onExit } from "../base/on-exit.js";
import { takeLock } from "./lock.js";
import { type Project, TFMEND_FOLDER, workingDirectoryOf, Workspace } from "./workspace.js";

/**
 * Calls `work` with the workspace locked and its relay running. `command` is the step's name, for the lock file.
 * Afterwards, also on Ctrl-C, it deletes the temporary files, and also the workspace and `.tfmend/` if they are empty.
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
  // The workspace holds copies of the state, and so secrets, which must never be committed.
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
    // A command that was killed may have left temporary files, which hold secrets. Deleting them also keeps any script
    // of that command that is still running from using them.
    deleteTempFolder();
    mkdirSync(tempFolder, { mode: 0o700 });
    return await withRelay(project, work);
  } finally {
    cleanUp();
  }
}

async function withRelay<Result>(project: Project, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
  // `forOneStep` returns an API client with a new cache. So within one step, tfmend and the provider never ask the API
  // for the same thing twice, and the next step reads afresh.
  const service = project.pack.service?.forOneStep();
  // `openReadOnly` only means that it takes no lock. The lock is held already, so `work` may change the workspace.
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
