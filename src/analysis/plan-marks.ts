// Terraform plans an update for an entry whose sensitive values are not marked as the configuration marks them. With
// `zone_id = var.zone` and a sensitive variable, that is every entry that a move or an import has brought. Such an update
// sends nothing, but a data source that refers to the entry is then read only during the apply, and whatever uses the
// data source may be replaced.
import { isDeepStrictEqual } from "node:util";
import { formatPath, matchesPattern, type Path, patternOf } from "../base/json.js";

import type { TypeSchema } from "../provider/schema.js";
import { childShape, type Shape } from "../provider/shape.js";
import { type Marking, markingOperation, type PathStep } from "../state/sensitive-paths.js";
import type { Change } from "../terraform-plan/plan.js";

/** The operation that stores the marks which a plan would add. Undefined where the entry has them. */
export function markingFor(change: Change, schema: TypeSchema | undefined): Marking | undefined {
  const { marks } = change;
  if (!marks || !schema) return undefined;
  // Terraform adds the schema's own marks by itself.
  const ownOf = (paths: readonly Path[]): string[] =>
    paths.filter((path) => !schema.sensitive.some((known) => matchesPattern(known, patternOf(path)))).map(formatPath);
  if (isDeepStrictEqual(new Set(ownOf(marks.before)), new Set(ownOf(marks.after)))) return undefined;
  return markingOperation(marks.after.map((path) => stepsOf(path, { object: schema.attributes })));
}

function stepsOf([name, ...rest]: Path, shape: Shape | undefined): PathStep[] {
  if (name === undefined) return [];
  const isElement = typeof name === "number" || (typeof shape === "object" && "map" in shape);
  const inner = typeof shape === "object" ? childShape(shape, name) : undefined;
  return [{ name, isAttribute: !isElement }, ...stepsOf(rest, inner)];
}
