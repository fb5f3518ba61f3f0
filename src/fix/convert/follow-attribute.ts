import { type Attributes, attributeShape, type Shape, shapeOfPattern } from "../../provider/shape.js";
import type { Hop } from "../../terraform/hcl/references.js";
import { Rules } from "./block/rules.js";

/** What a reference's steps after an instance come to under the new schema. `length` of them are replaced by `hcl`. */
export interface Followed {
  readonly length: number;
  readonly hcl: string;
}

/**
 * Follows steps such as `.data[0].value` into a converted object: under their new names, and without the index of a block
 * that has become an object. "lost" where the first has no place, and undefined where nothing changes.
 */
export function followAttribute(
  steps: readonly Hop[],
  rules: Rules,
  shapes: Attributes | undefined,
): Followed | "lost" | undefined {
  let shape: Shape | undefined = shapes && { object: shapes };
  let [prefix, hcl, changed] = ["", "", undefined as Followed | undefined];
  for (const [at, step] of steps.entries()) {
    const name = nameOfStep(step);
    const isObject = typeof shape === "object" && "object" in shape;
    if (name === undefined || (!isObject && at > 0)) {
      const dropsIndex = isObject && /^(?:\[0\]|\.0)$/.test(step.text);
      if (dropsIndex) changed = { length: at + 1, hcl };
      else if (typeof shape === "object" && "list" in shape && name === undefined)
        [shape, hcl] = [shape.list, hcl + step.text];
      else break;
      continue;
    }
    const holder = typeof shape === "object" && "object" in shape ? shape.object : undefined;
    const rule = rules.at(prefix + name);
    const keepsValue = rule && !rule.values && !rule.expression && !rule.logic && !rule.wrap && rule.drop !== true;
    const isThere = holder ? attributeShape(holder, name) !== undefined : !rule?.to;
    const to = isThere || !keepsValue ? name : (rule.to ?? name);
    shape = to === "." ? shape : holder && shapeOfPattern(holder, to);
    if (holder && shape === undefined) return at === 0 ? "lost" : changed;
    hcl += to === "." ? "" : `.${to}`;
    prefix += `${name}.`;
    if (to !== name) changed = { length: at + 1, hcl };
  }
  return changed;
}

/** Of `.name` and of `["name"]`. */
export function nameOfStep({ kind, text }: Hop): string | undefined {
  return kind === "name" || kind === "key" ? text : /^\["([\w-]+)"\]$/.exec(text)?.[1];
}

/** Where a step starts in its text, with its dot. */
export function startOfStep({ kind, start }: Hop): number {
  return kind === "name" ? start - 1 : start;
}
