/** With fewer instances than this, a command ends before changing the V8 flag has saved as much time as it costs. */
const MIN_INSTANCES_FOR_TUNING = 1000;

/**
 * Speeds up the analysis of a large state by turning off V8's inlining. The rules are many small functions, each of
 * which is busy for under a second, so inlining them costs more time than it saves.
 *
 * Call this as late as possible. Once a V8 flag has changed, Node.js has to compile each built-in module that it loads.
 */
export async function tuneV8For(instanceCount: number): Promise<void> {
  if (instanceCount < MIN_INSTANCES_FOR_TUNING) return;
  const { setFlagsFromString } = await import("node:v8");
  setFlagsFromString("--no-turbo-inlining");
}
