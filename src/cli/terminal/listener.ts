import type { Listener } from "../../flow/listener.js";
import { createProgress, say, warn } from "./output.js";
import { createCandidatePrompt } from "./prompts.js";

/** Returns a listener that prints a step's progress and warnings to stderr, and asks its questions at a prompt. */
export function terminalListener(): Listener {
  return { say, warn, progress: createProgress, choose: createCandidatePrompt() };
}
