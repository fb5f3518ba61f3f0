/** Below this, a command ends before the setting could pay for itself. */
const MANY_INSTANCES = 1000;

/**
 * The rules are many small functions, each hot for under a second. Inlining them costs V8 more than it saves.
 * Once a flag has changed, Node.js compiles its own modules anew, so this is best called when they have been loaded.
 */
export async function tuneEngineFor(instances: number): Promise<void> {
  if (instances >= MANY_INSTANCES) (await import("node:v8")).setFlagsFromString("--no-turbo-inlining");
}
