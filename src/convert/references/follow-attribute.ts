import { type Hop, nameOfStep } from "../../hcl/construct.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import { type Attributes, attributeShape, type Shape, shapeOfPattern } from "../../provider/shape.js";
import { Rules } from "../block/rules.js";

/** What a reference's steps after an instance come to under the new schema. */
export interface Followed {
  /**
   * - "kept": the value is as it was. `hcl` replaces the first `length` steps, which are none where nothing changes.
   * - "unwrapped": the steps end at a block, which was a list of one object and is now that object.
   * - "reshaped": the first `length` steps lead to a value of another form, by `rule` where that is known.
   * - "lost": the last of the first `length` steps has no place.
   */
  readonly kind: "kept" | "unwrapped" | "reshaped" | "lost";
  readonly length: number;
  readonly hcl: string;
  /** The old pattern of the last name that was followed. */
  readonly pattern: string;
  readonly rule?: ArgumentRule | undefined;
}

/** A type in both releases. Without `before`, the reference may have been converted already. */
export interface Schemas {
  readonly rules: Rules;
  readonly before: Attributes | undefined;
  readonly now: Attributes | undefined;
}

/** Follows steps such as `.data[0].value` into a converted object: under their new names, and without a block's index. */
export function followAttribute(steps: readonly Hop[], { rules, before, now }: Schemas): Followed {
  let shape: Shape | undefined = now && { object: now };
  let kept: Followed = { kind: "kept", length: 0, hcl: "", pattern: "" };
  let [pattern, hcl] = ["", ""];
  for (const [at, step] of steps.entries()) {
    const name = nameOfStep(step);
    const holder = attributesIn(shape);
    if (name === undefined) {
      if (holder && /^(?:\[0\]|\.0)$/.test(step.text)) kept = { ...kept, length: at + 1, hcl };
      else if (holder && step.kind === "splat") hcl += step.text;
      else if (typeof shape === "object" && "list" in shape) [shape, hcl] = [shape.list, hcl + step.text];
      else break;
      continue;
    }
    if (!holder && at > 0) break;

    pattern = pattern ? `${pattern}.${name}` : name;
    const was = before && shapeOfPattern(before, pattern);
    const isThere = holder ? attributeShape(holder, name) !== undefined : !rules.at(pattern)?.to;
    // Where a name is in both releases, only an old reference can mean the old attribute.
    const rule = isThere && was === undefined ? undefined : rules.at(pattern);
    const to = rule?.drop === undefined ? (rule?.to ?? name) : name;
    shape = to === "." ? shape : holder && shapeOfPattern(holder, to);
    hcl += to === "." ? "" : `.${to}`;
    const here = { length: at + 1, hcl, pattern, rule };
    if (holder && shape === undefined) return { ...here, kind: "lost" };
    if (changesForm(rule) || !isAlike(was, shape)) return { ...here, kind: "reshaped" };
    if (at === steps.length - 1 && isList(was) && attributesIn(shape)) return { ...here, kind: "unwrapped" };
    kept = to === name ? { ...kept, pattern, rule } : { ...here, kind: "kept" };
  }
  return kept;
}

function attributesIn(shape: Shape | undefined): Attributes | undefined {
  return typeof shape === "object" && "object" in shape ? shape.object : undefined;
}

function isList(shape: Shape | undefined): shape is { list: Shape } {
  return typeof shape === "object" && "list" in shape;
}

function changesForm(rule: ArgumentRule = {}): boolean {
  const { values, expression, logic, wrap, each, keyedBy, pick, rewritten } = rule;
  return [values, expression, logic, wrap, each, keyedBy, pick, rewritten].some((one) => one !== undefined);
}

/** Whether the same steps can be taken into both, leaving aside the index of a block that has become an object. */
function isAlike(was: Shape | undefined, now: Shape | undefined): boolean {
  if (was === undefined || now === undefined || now === "dynamic") return true;
  if (typeof was === "string" || typeof now === "string") return typeof was === typeof now;
  if ("list" in was) return isAlike(was.list, "list" in now ? now.list : now);
  return "map" in was ? "map" in now && isAlike(was.map, now.map) : "object" in now;
}
