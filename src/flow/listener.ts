import type { Progress } from "../base/progress.js";
import type { ChooseCandidate } from "../resolvers/resolution.js";

/** A step prints nothing itself. It sends its messages to a listener, which the CLI connects to the terminal. */
export interface Listener {
  /** Reports what the step is doing, such as "Rehearsing the repair on a scratch copy." */
  readonly say: (line: string) => void;
  readonly warn: (line: string) => void;
  /** Starts a new progress counter for one long job, such as the analysis of a state. */
  readonly progress: () => Progress;
  /**
   * Asks the user to pick a live object, if the search for an import ID finds several. It is undefined if there is
   * nobody to ask, as in a CI job.
   */
  readonly choose: ChooseCandidate | undefined;
}
