import { UserError } from "../base/user-error.js";
import type { FileLocation } from "./configuration.js";

/**
 * The little that tfmend needs to know of a block. A .tf file and a .tf.json file are both read into this form.
 *
 *   module "site" { source = "../site" }
 *   ->
 *   { type: "module", labels: ["site"], attributes: Map { "source" => "../site" }, blocks: [], file, line }
 */
export interface BlockSummary extends FileLocation {
  readonly type: string;
  readonly labels: readonly string[];
  /**
   * The block's arguments by name. A value is the text of a string literal, or else the expression's source without
   * comments and spaces: `to = a.b[ 0 ]` has "a.b[0]". Only in a `locals` block is the source unchanged. The parser may
   * leave "" for a value that tfmend does not read.
   */
  readonly attributes: ReadonlyMap<string, string>;
  /** The nested blocks. They are read only for a `removed` block, which can have a `lifecycle`. */
  readonly blocks: readonly BlockSummary[];
}

/**
 * Returns an error such as "main.tf has a syntax error on line 3." The error quotes no code, because code can contain
 * secrets.
 */
export function invalidConfiguration({ file, line }: FileLocation, problem = "a syntax error"): UserError {
  return new UserError("invalid-configuration", `${file} has ${problem} on line ${line}.`, {
    help: "Correct it; `terraform validate` gives the details.",
  });
}
