// Terraform plans an update if an entry's `sensitive_attributes` differ from what the configuration makes sensitive.
// With `zone_id = var.zone` and a sensitive variable, that happens to every entry that was moved or imported. Such an
// update sends no request. But a data source that refers to the entry is then read only during the apply, and whatever
// uses the data source may be replaced. The repair therefore stores these marks in the state beforehand.
import { isDeepStrictEqual } from "node:util";
import { formatPath, matchesPattern, type Path, patternOf } from "../base/json.js";
import type { TypeSchema } from "../provider/schema.js";
import { childShape, type Shape } from "../provider/shape.js";
import { type MarkSensitiveOperation, markSensitiveOperation, type PathStep } from "../state/sensitive-paths.js";
import type { Change } from "../terraform-plan/plan.js";

/**
 * Returns the patch operation that gives a state entry the sensitive marks that a Terraform plan's change would give
 * it. Returns undefined if the entry already has those marks, or if there is no schema for its type.
 */
export function sensitiveMarksOperation(
  change: Change,
  schema: TypeSchema | undefined,
): MarkSensitiveOperation | undefined {
  const { marks } = change;
  // `marks` is set only if the sensitive paths before and after the change differ.
  if (!marks || !schema) return undefined;
  const marksBefore = marksBeyondSchema(marks.before, schema);
  const marksAfter = marksBeyondSchema(marks.after, schema);
  if (isDeepStrictEqual(marksBefore, marksAfter)) return undefined;
  return markSensitiveOperation(marks.after.map((path) => toPathSteps(path, { object: schema.attributes })));
}

/** Returns the paths that the schema does not declare sensitive. Terraform adds the schema's own marks by itself. */
function marksBeyondSchema(paths: readonly Path[], schema: TypeSchema): Set<string> {
  const isInSchema = (path: Path): boolean =>
    schema.sensitive.some((pattern) => matchesPattern(pattern, patternOf(path)));
  return new Set(paths.filter((path) => !isInSchema(path)).map(formatPath));
}

/**
 * Says for each step of a path whether it is an attribute, or an element of a list or map, since a state writes the two
 * differently. A plan's path does not tell a map's key from an attribute, so `shape`, the type in the schema, decides.
 */
function toPathSteps([name, ...rest]: Path, shape: Shape | undefined): PathStep[] {
  if (name === undefined) return [];
  const isElement = typeof name === "number" || (typeof shape === "object" && "map" in shape);
  const nextShape = typeof shape === "object" ? childShape(shape, name) : undefined;
  return [{ name, isAttribute: !isElement }, ...toPathSteps(rest, nextShape)];
}
