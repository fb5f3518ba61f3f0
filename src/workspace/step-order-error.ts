import { UserError } from "../base/user-error.js";

/**
 * A step cannot run because another step must come first, such as `tfmend run` before `tfmend approve`.
 * `Session` catches this error and puts the step to run at the start of the help, so `help` holds only further advice.
 */
export class StepOrderError extends UserError {
  constructor(code: string, message: string, help = "") {
    super(code, message, { help });
  }
}
