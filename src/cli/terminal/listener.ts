import type { Listener } from "../../flow/listener.js";
import { createProgress, say, warn } from "./output.js";
import { createCandidatePrompt } from "./prompts.js";

/**
 * The code of a step, such as `plan` or `verify`, prints nothing itself, and reports to a listener. This returns the
 * listener for a terminal. It prints progress and warnings to stderr, and asks at a prompt if a lookup finds several
 * live objects.
 */
export function terminalListener(): Listener {
  return { say, warn, progress: createProgress, choose: createCandidatePrompt() };
}
