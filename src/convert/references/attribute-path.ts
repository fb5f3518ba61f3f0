// Converts an attribute path from the old provider (v4) to the target provider (v5). The path is the part of a
// reference that comes after the instance, or an element of `ignore_changes`. Attributes get their new names, and the
// index of a nested block is dropped if the block has become an object.
//
//   .rules[0].action_parameters[0].id
//   ->
//   .rules[0].action_parameters.id
//
// A step is one name, index or splat of the path. A shape is an attribute's type in a provider's schema.
import { nameOfStep, type ReferenceStep } from "../../hcl/ast.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import { attributeShape, type AttributeShapes, type Shape, shapeOfPattern } from "../../provider/shape.js";
import { ArgumentRules } from "../block/argument-rules.js";

/** A rule with `to: .` moves the content of a nested block into the block around it. */
const CONTENT_MOVES_UP = ".";

/** What an attribute path of the old provider becomes in the target provider. */
export interface ConvertedPath {
  /**
   * - "kept": the path leads to the same value as before, perhaps under another name.
   * - "unwrapped": the path ends at a nested block, which was a list of one object and is now that object.
   * - "reshaped": the path reaches a value that has another form, such as a list of blocks that is now a map.
   * - "lost": the path reaches an attribute that the target provider does not have.
   */
  readonly kind: "kept" | "unwrapped" | "reshaped" | "lost";
  /** How many steps from the start of the path must be replaced. The later steps stay. It is 0 if nothing changes. */
  readonly stepCount: number;
  /** The new spelling of those steps, such as `.rules[0].action_parameters`. */
  readonly hcl: string;
  /** The old names that were followed, without indexes, such as `rules.action_parameters`. */
  readonly pattern: string;
  /** The playbook's rule for `pattern`, if one applies. */
  readonly rule?: ArgumentRule | undefined;
}

/** One resource type in both providers, with the playbook's rules for converting it. */
export interface TypeSchemas {
  readonly rules: ArgumentRules;
  /** The old provider's attributes. Pass undefined if the path may have been converted already. */
  readonly oldAttributes: AttributeShapes | undefined;
  /** The target provider's attributes. */
  readonly targetAttributes: AttributeShapes | undefined;
}

/**
 * Follows the steps through the target provider's schema, and stops at the first step whose value is lost or reshaped.
 */
export function convertAttributePath(steps: readonly ReferenceStep[], schemas: TypeSchemas): ConvertedPath {
  // These three describe the steps that have been followed so far: the shape that the steps lead to in the target
  // provider, their old names without indexes, and their new spelling.
  let shape: Shape | undefined = schemas.targetAttributes && { object: schemas.targetAttributes };
  let pattern = "";
  let hcl = "";
  // This is returned unless a later step turns out to be lost, reshaped or unwrapped.
  let kept: ConvertedPath = { kind: "kept", stepCount: 0, hcl: "", pattern: "" };

  for (const [index, step] of steps.entries()) {
    const name = nameOfStep(step);
    const attributes = attributesOf(shape);
    // The step is an index or a splat. `attributes` is set if the value before the step is an object in the target
    // provider.
    if (name === undefined) {
      if (attributes && isIndexZero(step)) {
        // The block is now a single object, so its `[0]` is left out.
        kept = { ...kept, stepCount: index + 1, hcl };
      } else if (attributes && step.kind === "splat") {
        // A splat works on a single object too.
        hcl += step.text;
      } else if (isList(shape)) {
        shape = shape.list;
        hcl += step.text;
      } else break;
      continue;
    }
    // A name after something that is not an object, such as the key of a map, stays as it is.
    if (!attributes && index > 0) break;

    pattern = pattern ? `${pattern}.${name}` : name;
    const oldShape = schemas.oldAttributes && shapeOfPattern(schemas.oldAttributes, pattern);
    const appliedRule = ruleToApply(schemas.rules.ruleFor(pattern), name, attributes, oldShape);
    const newName = newNameOf(name, appliedRule);
    if (newName !== CONTENT_MOVES_UP) {
      shape = attributes && shapeOfPattern(attributes, newName);
      hcl += `.${newName}`;
    }

    const soFar: ConvertedPath = { kind: "kept", stepCount: index + 1, hcl, pattern, rule: appliedRule };
    if (attributes && shape === undefined) return { ...soFar, kind: "lost" };
    if (changesForm(appliedRule) || !acceptSameSteps(oldShape, shape)) return { ...soFar, kind: "reshaped" };
    const isLastStep = index === steps.length - 1;
    if (isLastStep && isList(oldShape) && attributesOf(shape)) return { ...soFar, kind: "unwrapped" };
    // A step that keeps its name needs no edit, so `stepCount` and `hcl` only advance at a renamed step.
    kept = newName === name ? { ...kept, pattern, rule: appliedRule } : soFar;
  }
  return kept;
}

/** Whether the step is `[0]`, or its older spelling `.0`. */
export function isIndexZero(step: ReferenceStep): boolean {
  return /^(?:\[0\]|\.0)$/.test(step.text);
}

/**
 * Returns the rule, unless the path may have been converted already. That is so if the target provider has this name
 * too, and the old schema does not show that the name is the old one. Applying the rule then could rename it twice.
 */
function ruleToApply(
  rule: ArgumentRule | undefined,
  name: string,
  targetAttributes: AttributeShapes | undefined,
  oldShape: Shape | undefined,
): ArgumentRule | undefined {
  const isKnownToBeOld = oldShape !== undefined;
  if (isKnownToBeOld) return rule;
  // Without a schema, only a rule that renames the attribute shows that the target provider lacks the name.
  const isMissingInTarget = targetAttributes ? attributeShape(targetAttributes, name) === undefined : Boolean(rule?.to);
  return isMissingInTarget ? rule : undefined;
}

/** An argument that a rule drops keeps its name, so it counts as lost if the target provider lacks that name. */
function newNameOf(name: string, rule: ArgumentRule | undefined): string {
  if (rule?.drop !== undefined) return name;
  return rule?.to ?? name;
}

function attributesOf(shape: Shape | undefined): AttributeShapes | undefined {
  return typeof shape === "object" && "object" in shape ? shape.object : undefined;
}

function isList(shape: Shape | undefined): shape is { list: Shape } {
  return typeof shape === "object" && "list" in shape;
}

/**
 * Whether the rule does more to a value than rename it or drop it, as `values: { on: true }` does. See `ArgumentRule`.
 */
function changesForm(rule: ArgumentRule = {}): boolean {
  const { values, expression, logic, wrap, each, keyedBy, pick, rewritten } = rule;
  return [values, expression, logic, wrap, each, keyedBy, pick, rewritten].some((setting) => setting !== undefined);
}

/**
 * Whether the same steps can be applied to values of both shapes, apart from the `[0]` of a block that has become an
 * object. That is so for a string and a number, but not for a list and a map. An unknown shape matches any other, and
 * so does "dynamic", which means any type.
 */
function acceptSameSteps(oldShape: Shape | undefined, newShape: Shape | undefined): boolean {
  if (oldShape === undefined || newShape === undefined || newShape === "dynamic") return true;
  if (typeof oldShape === "string" || typeof newShape === "string") return typeof oldShape === typeof newShape;
  if ("list" in oldShape) return acceptSameSteps(oldShape.list, "list" in newShape ? newShape.list : newShape);
  if ("map" in oldShape) return "map" in newShape && acceptSameSteps(oldShape.map, newShape.map);
  return "object" in newShape;
}
