// Interprets Terraform's version constraints, so that `tfmend fix` can tell which provider a module is written for. For
// example, both `>= 4.1, < 5` and `~> 4.0` allow the release 4.52.5, and rule out 5.22.0.
import type { Operator } from "semver";
import cmp from "semver/functions/cmp.js";
import coerce from "semver/functions/coerce.js";
import major from "semver/functions/major.js";
import minor from "semver/functions/minor.js";
import parse from "semver/functions/parse.js";

export function allowsRelease(constraint: string, release: string): boolean {
  return constraint.split(",").every((clause) => clauseAllowsRelease(clause, release));
}

/** A clause is one part of a constraint, such as `>= 4.1`. A clause that cannot be parsed allows every release. */
function clauseAllowsRelease(clause: string, release: string): boolean {
  // A clause without an operator means `=`. The version may start with a "v".
  const [, operator = "=", version = ""] = /^\s*(=|!=|>=|<=|>|<|~>)?\s*v?(\d\S*)\s*$/.exec(clause) ?? [];
  // `parse` takes only a full version such as `4.1.0`. `coerce` fills up a shorter version with zeros.
  const bound = parse(version) ?? coerce(version);
  if (!bound) return true;
  if (operator !== "~>") return cmp(release, operator as Operator, bound);

  // `~>` lets only the last number grow: `~> 4.1` allows 4.52.5, and `~> 4.1.0` does not.
  const numberCount = version.split(".").length;
  if (numberCount >= 2 && major(release) !== bound.major) return false;
  if (numberCount >= 3 && minor(release) !== bound.minor) return false;
  return cmp(release, ">=", bound);
}

/** Returns 4 for `>= 4.1, < 6`, and 0 for a constraint without a lower bound. */
export function lowestAllowedMajor(constraint: string): number {
  // Every clause sets a lower bound, except those with `<`, `<=` or `!=`.
  const lowerBounds = constraint.split(",").filter((clause) => !/^\s*(?:<|!=)/.test(clause));
  return Math.max(0, ...lowerBounds.map((clause) => coerce(clause)?.major ?? 0));
}
