const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const cleanups = new Set<() => void>();
let isListening = false;

/** Runs a synchronous cleanup if the process ends first, by Ctrl-C too. Call the result to withdraw it. */
export function onExit(cleanup: () => void): () => void {
  if (!isListening) listen("on");
  cleanups.add(cleanup);
  return () => {
    cleanups.delete(cleanup);
    // Node.js drops a signal that it has caught and not yet delivered. One whole turn of the event loop delivers it.
    setImmediate(() => setImmediate(stopIfIdle));
  };
}

function stopIfIdle(): void {
  if (cleanups.size === 0) listen("off");
}

function listen(switchTo: "on" | "off"): void {
  isListening = switchTo === "on";
  process[switchTo]("exit", cleanUp);
  for (const signal of SIGNALS) process[switchTo](signal, interrupt);
}

function cleanUp(): void {
  const pending = [...cleanups].reverse();
  cleanups.clear();
  listen("off");
  for (const cleanup of pending) cleanup();
}

function interrupt(signal: NodeJS.Signals): void {
  cleanUp();
  // Dying of the same signal tells a calling shell that it was interrupted too.
  process.kill(process.pid, signal);
}
