// Cleans up if tfmend ends in the middle of a job, when no `finally` block would run. For example, Ctrl-C must not
// leave a provider's process or a temporary folder behind:
//
//   const cancel = onExit(deleteFolder);
//   try { ... } finally { deleteFolder(); cancel(); }

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const cleanups = new Set<() => void>();
let isListening = false;

/**
 * Registers a synchronous cleanup, such as deleting a temporary folder, to run when the process ends, also by Ctrl-C.
 * Returns a function that unregisters the cleanup. Cleanups run in the reverse order of their registration.
 */
export function onExit(cleanup: () => void): () => void {
  if (!isListening) setListeners("on");
  cleanups.add(cleanup);
  return () => {
    cleanups.delete(cleanup);
    // If the listeners were removed now, Node.js would drop a signal that it has caught but not yet delivered. So this
    // waits one whole turn of the event loop, which delivers the signal.
    setImmediate(() => setImmediate(stopListeningIfIdle));
  };
}

/** Without a listener, a signal has its default effect again, and ends the process at once. */
function stopListeningIfIdle(): void {
  if (cleanups.size === 0) setListeners("off");
}

function setListeners(switchTo: "on" | "off"): void {
  isListening = switchTo === "on";
  process[switchTo]("exit", runCleanups);
  for (const signal of SIGNALS) process[switchTo](signal, onSignal);
}

function runCleanups(): void {
  const pending = [...cleanups].reverse();
  cleanups.clear();
  setListeners("off");
  for (const cleanup of pending) cleanup();
}

function onSignal(signal: NodeJS.Signals): void {
  runCleanups();
  // The process ends by the same signal, so that a calling shell knows that it was interrupted too.
  process.kill(process.pid, signal);
}
