// Decides how each reference to an attribute changes for the target provider (v5). In order of preference, a reference
// becomes:
//
//   1. the replacement that the type's playbook has under `references`
//      cloudflare_zone.main.plan       ->   try(cloudflare_zone.main.plan.legacy_id, "")
//   2. the attribute's new path
//      cloudflare_zone.main.zone       ->   cloudflare_zone.main.name
//   3. an expression that restores the old form
//      one(HOSTNAME.ssl)               ->   one(HOSTNAME.ssl[*])
//   4. the expression that the old block set the argument to
import type { TextEdit } from "../../../editable/edits.js";
import { nameOfStep } from "../../../hcl/ast.js";
import { outermostEdits } from "../../block/substitute.js";
import type { ConvertContext } from "../../context.js";
import { type ConvertedPath, isIndexZero } from "../attribute-path.js";
import type { AttributeReference } from "../tracing/symbolic-evaluator.js";
import type { AttributeReplacements, BlockInModule, ReplacementFinder } from "./attribute-replacements.js";
import type { InstanceReference } from "./instance-reference.js";
import { inOldForm } from "./old-form.js";
import { replaceReference, replaceSteps } from "./replace-reference.js";

type Context = Pick<ConvertContext, "target" | "remarks">;

/** The HCL that contains the references. */
interface ReferringText extends BlockInModule {
  /** This is the block's own text, or an argument that is read as if the block had it. */
  readonly text: string;
}

/**
 * Returns the edits for the references in a text. If no expression is found for a lost or changed attribute, the
 * reference stays as it is, and the user gets a todo or a note.
 */
export function attributeEdits(
  context: Context,
  source: ReferringText,
  references: readonly AttributeReference[],
  replacementsOf: ReplacementFinder,
): TextEdit[] {
  const edits = references.map((reference) => editFor(context, source, reference, replacementsOf(reference.instance)));
  return outermostEdits(edits.filter((edit) => edit !== undefined));
}

function editFor(
  context: Context,
  source: ReferringText,
  reference: AttributeReference,
  replacements: AttributeReplacements,
): TextEdit | undefined {
  const { instance, steps } = reference;
  // The resource's own block could not be converted, so there are no new attributes to refer to.
  const isTypeMissingInTarget = instance.block.type === "resource" && !replacements.schema;
  if (isTypeMissingInTarget) return undefined;

  const attribute = nameOfStep(steps[0]) ?? "";
  const hasReplacement = replacements.replacementOf(attribute) !== undefined;
  // The path's `kind` says what has become of the attribute: "kept" (at most renamed), "unwrapped" (a list of one
  // object is now that object), "reshaped" (another form) or "lost". An attribute with a replacement is treated as
  // lost.
  const path: ConvertedPath = hasReplacement
    ? { kind: "lost", stepCount: 1, hcl: "", pattern: attribute }
    : replacements.convertPath(steps);
  // `stepCount` is the number of steps that change.
  if (path.kind === "kept") return path.stepCount > 0 ? replaceSteps(steps, path.stepCount, path.hcl) : undefined;
  if (path.kind === "unwrapped") {
    // `[*]` makes the object a list of one again. It cannot be written into the key of `lookup(INSTANCE, "ssl")`.
    return steps[0].kind === "key" ? undefined : replaceSteps(steps, path.stepCount, `${path.hcl}[*]`);
  }

  const edit = replaceReference(source.text, reference, path.stepCount, (self, key) => {
    const instanceReference: InstanceReference = { self, key, fromModule: source.module };
    if (hasReplacement) return replacements.expressionFor(attribute, instanceReference);
    return expressionWithoutReplacement(reference, path, replacements, instanceReference);
  });
  if (!edit) reportUnconverted(context, source, reference, path, replacements);
  return edit;
}

/** Returns HCL for a lost or reshaped attribute that the playbook has no replacement for, or undefined. */
function expressionWithoutReplacement(
  reference: AttributeReference,
  path: ConvertedPath,
  replacements: AttributeReplacements,
  instance: InstanceReference,
): string | undefined {
  const steps = reference.steps.slice(0, path.stepCount);
  const hasSplat = steps.some((step) => step.kind === "splat");
  if (path.kind === "reshaped" && path.rule && !hasSplat) {
    const oldForm = inOldForm(instance.self + path.hcl, path.rule);
    if (oldForm !== undefined) return oldForm;
  }
  // The old value is found by its pattern, a dotted path without indexes such as `rules.action`. A pattern cannot say
  // which of several nested blocks `rules[1]` or `rules[*]` means.
  const usesOnlyFirstBlocks = steps.every((step) => nameOfStep(step) !== undefined || isIndexZero(step));
  return usesOnlyFirstBlocks ? replacements.configuredValue(path.pattern, instance) : undefined;
}

/** Adds a note if the attribute still exists in some form, and a todo if it does not. */
function reportUnconverted(
  { target, remarks }: Context,
  { block, text }: ReferringText,
  reference: AttributeReference,
  path: ConvertedPath,
  { rules, schema }: AttributeReplacements,
): void {
  const near = text.slice(reference.instanceSpan.start, reference.steps[path.stepCount - 1]?.end);
  const stillExists = path.kind === "reshaped" || (schema && Object.hasOwn(schema.attributes, path.pattern));
  if (stillExists) {
    const note = `\`${near}\` may have another value now. \`tfmend verify\` shows whether that changes anything.`;
    remarks.addNote({ block, note });
    return;
  }
  const type = reference.instance.block.label(0);
  const advice = rules.ruleFor(path.pattern)?.because ?? "No playbook knows what replaces it.";
  const problem = `${type} has no \`${path.pattern}\` in provider ${target.version}. ${advice}`;
  remarks.addTodo({ place: block, near, problem });
}
