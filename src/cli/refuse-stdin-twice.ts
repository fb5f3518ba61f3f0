import { UserError } from "../base/user-error.js";

export function refuseStdinTwice(state: string | undefined, plan: string | undefined): void {
  if (state !== "-" || plan !== "-") return;
  throw new UserError("stdin-twice", "The state and the plan cannot both come from standard input.", {
    help: "Save one of them to a file.",
  });
}
