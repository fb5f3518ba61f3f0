import { UserError } from "../base/user-error.js";

/**
 * Throws if both paths are `-`, as in `tfmend plan - --from-plan -`. Standard input can hold only one of the two files.
 */
export function refuseStdinTwice(statePath: string | undefined, planPath: string | undefined): void {
  if (statePath !== "-" || planPath !== "-") return;
  throw new UserError("stdin-twice", "The state and the plan cannot both come from standard input.", {
    help: "Save one of them to a file.",
  });
}
