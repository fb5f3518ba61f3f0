import { UserError } from "../base/user-error.js";
import type { Place } from "./configuration.js";

/** A block as the native syntax and the JSON syntax both give it. */
export interface BlockHeader extends Place {
  readonly type: string;
  readonly labels: readonly string[];
  /** Each value is the text of a plain string, or else the expression's source without comments and spaces. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly blocks: readonly BlockHeader[];
}

/** Names the place only: configuration can hold secrets. */
export function invalidConfiguration({ file, line }: Place, problem = "a syntax error"): UserError {
  return new UserError("invalid-configuration", `${file} has ${problem} on line ${line}.`, {
    help: "Correct it; `terraform validate` gives the details.",
  });
}
