import type { Listener } from "../../flow/listener.js";
import { createProgress, say, warn } from "./output.js";
import { createCandidatePrompt } from "./prompts.js";

/** Puts a step's progress on standard error. */
export function terminalListener(): Listener {
  return { say, warn, progress: createProgress, choose: createCandidatePrompt() };
}
