import type { Progress } from "../base/progress.js";
import type { ChooseCandidate } from "../resolvers/resolution.js";

/** Whoever waits for a step. A step prints nothing: it tells its listener how it is getting on, and returns its result. */
export interface Listener {
  readonly say: (line: string) => void;
  readonly warn: (line: string) => void;
  /** A new count, for one long job. */
  readonly progress: () => Progress;
  /** Undefined where nobody can be asked. */
  readonly choose: ChooseCandidate | undefined;
}
