import { UserError } from "../base/user-error.js";

/**
 * A step cannot run because another step must come first, such as `tfmend run` before `tfmend approve`.
 * `Session.runStep` catches this error, and starts the help with the step that is due, such as "Run `tfmend pull`." So
 * `help` holds only further advice, and is usually empty.
 */
export class StepOrderError extends UserError {
  constructor(code: string, message: string, help = "") {
    super(code, message, { help });
  }
}
