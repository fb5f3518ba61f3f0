// Makes the text edit that replaces a reference to an attribute which the target provider (v5) lacks or has changed.
// After a splat, a replacement that is more than a new name needs a loop of its own. TUNNEL is the address of a tunnel:
//
//   TUNNEL["a"].cname   ->   "${TUNNEL["a"].id}.cfargotunnel.com"
//   TUNNEL[*].cname     ->   [for item in TUNNEL[*] : "${item.id}.cfargotunnel.com"]
import { asOperand } from "../../../block-model/value.js";
import { replaceSpan, type TextEdit } from "../../../editable/edits.js";
import { type ReferenceStep, startOfStep } from "../../../hcl/ast.js";
import { quoteHcl } from "../../../state/hcl-string.js";
import { replaceExpression } from "../../block/substitute.js";
import { addressOf } from "../../conversions.js";
import type { AttributeReference } from "../tracing/symbolic-evaluator.js";

/**
 * The steps after the instance, such as `.ssl`, `[0]` and `.method`. A step of the kind "key" is the `"ssl"` in
 * `lookup(INSTANCE, "ssl")`.
 */
type Steps = AttributeReference["steps"];

/**
 * Returns the replacement's HCL for an instance, or undefined if there is none. `self` is the HCL of the instance, such
 * as `TUNNEL["a"]` or `item`. `key` is the HCL of its key: "" for a single instance, and undefined if the key is not
 * known.
 */
type ExpressionForInstance = (self: string, key: string | undefined) => string | undefined;

/**
 * Replaces the first `stepCount` steps with `newSteps`, such as `.name`. In `lookup(zone, "zone")`, the key is
 * replaced, and the result is `lookup(zone, "name")`.
 */
export function replaceSteps(steps: Steps, stepCount: number, newSteps: string): TextEdit {
  const [first] = steps;
  if (first.kind === "key") return replaceSpan(first, quoteHcl(newSteps.slice(1)));
  return { start: startOfStep(first), end: endOfSteps(steps, stepCount), text: newSteps };
}

/**
 * Replaces the instance and its first `stepCount` steps with an expression. Returns undefined if that is impossible.
 */
export function replaceReference(
  text: string,
  reference: AttributeReference,
  stepCount: number,
  expressionFor: ExpressionForInstance,
): TextEdit | undefined {
  const { instance, instanceSpan, splat, steps } = reference;
  const self = text.slice(instanceSpan.start, instanceSpan.end);
  // After a splat, `self` is many instances, so there is no one key.
  const hcl = expressionFor(self, splat ? undefined : instance.key);

  // A replacement such as `self.content` changes only the steps, so it also works after a splat and in `lookup`.
  const newSteps = hcl === undefined ? undefined : namesAfter(self, hcl);
  if (newSteps) return replaceSteps(steps, stepCount, newSteps);
  // The key of a `lookup` cannot be replaced with an expression.
  if (steps[0].kind === "key") return undefined;
  if (splat) return replaceSplatWithLoop(text, reference, splat, stepCount, expressionFor);
  if (hcl === undefined) return undefined;
  return replaceExpression(text, { start: instanceSpan.start, end: endOfSteps(steps, stepCount) }, hcl);
}

/** Returns the rest of `hcl`, such as `.account.id`, if `hcl` is `self` followed by nothing but names. */
function namesAfter(self: string, hcl: string): string | undefined {
  const rest = hcl.slice(self.length);
  return hcl.startsWith(self) && /^(?:\.\w+)+$/.test(rest) ? rest : undefined;
}

/** Rewrites `COLLECTION[*].attribute` as `[for item in COLLECTION[*] : REPLACEMENT]`. */
function replaceSplatWithLoop(
  text: string,
  { instance, instanceSpan, steps }: AttributeReference,
  splat: ReferenceStep,
  stepCount: number,
  expressionFor: ExpressionForInstance,
): TextEdit | undefined {
  const collection = text.slice(instanceSpan.start, splat.start);
  // The loop's index is the instance's key only if the loop is over the resource itself.
  const keyFromLoop = collection === addressOf(instance.block) ? "index" : undefined;
  // Steps between the splat and the attribute still lead to the instance, as in `module.sites[*].tunnel.cname`.
  const replacement = expressionFor(`item${text.slice(splat.end, instanceSpan.end)}`, instance.key ?? keyFromLoop);
  if (replacement === undefined) return undefined;

  const replacedEnd = endOfSteps(steps, stepCount);
  const lastInLoop = stepsForEachElement(text, splat, steps.slice(stepCount)).at(-1);
  const element = lastInLoop ? asOperand({ hcl: replacement }) + text.slice(replacedEnd, lastInLoop.end) : replacement;
  const loopVariables = /\bindex\b/.test(replacement) ? "index, item" : "item";
  const span = { start: instanceSpan.start, end: lastInLoop?.end ?? replacedEnd };
  return replaceSpan(span, `[for ${loopVariables} in ${collection}[*] : ${element}]`);
}

/** `[*]` applies all later steps to each element. The older `.*` applies only those before the first `[...]`. */
function stepsForEachElement(
  text: string,
  splat: ReferenceStep,
  laterSteps: readonly ReferenceStep[],
): readonly ReferenceStep[] {
  const isOlderSplat = text[splat.start] === ".";
  // A step that starts with `[` is an index.
  const firstIndex = laterSteps.findIndex((step) => text[startOfStep(step)] === "[");
  return isOlderSplat && firstIndex >= 0 ? laterSteps.slice(0, firstIndex) : laterSteps;
}

function endOfSteps(steps: Steps, stepCount: number): number {
  return (steps[stepCount - 1] ?? steps[0]).end;
}
