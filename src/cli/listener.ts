import type { Listener } from "../flow/listener.js";
import { candidateChooser } from "./prompts.js";
import { createProgress, say, warn } from "./terminal.js";

/** Puts a step's progress on standard error. */
export function onTerminal(): Listener {
  return { say, warn, progress: createProgress, choose: candidateChooser() };
}
