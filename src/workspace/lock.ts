// The lock file .tfmend/ENV/lock keeps two tfmend commands from working on one environment's files at the same time.
// Its four lines are the process ID, the host name, the start time of the process (on Linux) and the command:
//
//   4711
//   laptop
//   8231945
//   verify
import { linkSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { errorCode, UserError } from "../base/user-error.js";

/**
 * Takes the lock, and returns a function that releases it. Throws if a running process has the lock. The lock of a
 * process that has ended, as after a crash, is taken over.
 */
export function takeLock(lockPath: string, command: string): () => void {
  const draftPath = `${lockPath}.${process.pid}`;
  try {
    writeFileSync(draftPath, [process.pid, hostname(), processStartTime(process.pid) ?? "", command].join("\n"));
    // Creating a hard link is atomic, so no other process ever reads a half-written lock.
    while (!linkIfAbsent(draftPath, lockPath)) removeAbandonedLock(lockPath, `${draftPath}.dead`);
  } finally {
    rmSync(draftPath, { force: true });
  }
  return () => {
    rmSync(lockPath, { force: true });
  };
}

/**
 * Removes the lock of a process that has ended. Throws if the process may still be running. The file is first renamed
 * to `asidePath` and read again, because a plain delete could remove a lock that another command has just taken.
 */
function removeAbandonedLock(lockPath: string, asidePath: string): void {
  const lockText = readIfPresent(lockPath);
  if (lockText === undefined) return;
  refuseIfInUse(lockPath, lockText);
  if (!renameIfPresent(lockPath, asidePath)) return;
  // Another command may have taken the lock between the read and the rename. In that case its lock is put back.
  if (readFileSync(asidePath, "utf8") !== lockText) linkIfAbsent(asidePath, lockPath);
  rmSync(asidePath);
}

function refuseIfInUse(lockPath: string, lockText: string): void {
  const [pid = "", host, startTime, command = ""] = lockText.split("\n");
  // A lock without a process ID is damaged, and counts as abandoned.
  const isValidPid = /^[1-9]\d*$/.test(pid);
  if (!isValidPid) return;
  // A process on another host cannot be checked, so it counts as running.
  if (host === hostname() && !isRunning(Number(pid), startTime)) return;
  const message = `\`tfmend ${command}\` is running in this workspace, as process ${pid} on ${host ?? ""}.`;
  throw new UserError("workspace-busy", message, {
    help: `Wait for it to end. If it is certainly gone, delete ${lockPath}.`,
  });
}

function isRunning(pid: number, startTime: string | undefined): boolean {
  // The lock has no start time if it was not taken on Linux.
  if (startTime) return processStartTime(pid) === startTime;
  try {
    // Signal 0 only tests whether the process exists. EPERM means that it does, and belongs to another user.
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

/**
 * Returns when a process started, or undefined if it has ended or this is not Linux. The start time distinguishes the
 * process that took the lock from a later process with the same ID.
 */
function processStartTime(pid: number): string | undefined {
  try {
    // After "PID (NAME) ", the first field is the process's state, and the twentieth is its start time.
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    const isZombie = fields[0] === "Z";
    return isZombie ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

/** Creates a hard link, and returns false if `linkPath` exists already. */
function linkIfAbsent(existingPath: string, linkPath: string): boolean {
  try {
    linkSync(existingPath, linkPath);
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
}

/** Renames a file, and returns false if it does not exist. */
function renameIfPresent(oldPath: string, newPath: string): boolean {
  try {
    renameSync(oldPath, newPath);
    return true;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return false;
    throw error;
  }
}

function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}
