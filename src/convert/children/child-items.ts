// Turns the block of a child into items for its parent. A child is an old resource that is only an item of another
// resource in v5, as an Access policy is an item in its application's `policies`. The child's expressions are kept, and
// each instance of the parent gets only the items of its own children. Here the application has a `count`:
//
//   resource "cloudflare_access_policy" "deny" {
//     for_each       = var.denied
//     application_id = cloudflare_access_application.site[each.key].id
//   }
//   ->
//   [for policy_key, policy in var.denied : { ... } if count.index == tonumber(policy_key)]
import { type Body, isArgument, type NestedBlock, type RewriteContext, valueIn } from "../../block-model/body.js";
import { isLoop, type Repetition } from "../../block-model/repetition.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import { substitute, type Substitutions, unusedNamePicker } from "../block/substitute.js";
import type { PathToParent } from "./find-parents.js";
import { type IdentifyingArgument, identifyingArguments } from "./identifying-arguments.js";
import {
  type ChildRepetitions,
  isOneToOne,
  iteratesOverReceiver,
  receiverAddress,
  repetitionsOfChild,
  sameKeyCondition,
} from "./match-instances.js";
import type { ParentReference } from "./parent-references.js";
import { compareValues } from "./same-parent.js";

const NO_REPETITIONS: ChildRepetitions = { repetitions: [], substitutions: {} };

/**
 * Returns the items for the receiver, which is the first block of the path: the parent, or a `module` block that leads
 * to the parent. `logic` has the provider-specific functions for this kind of child. Returns undefined if the child
 * does not belong to that parent, or if its items cannot be written there.
 */
export function convertChildToItems(
  child: OldBlock,
  path: PathToParent,
  logic: ChildLogic,
  rewriteContext: RewriteContext,
): NestedBlock[] | undefined {
  const receiver = path.blocks[0].old;
  const [reference] = path.references;
  // A child that names its parent by name and not by ID must have the parent's values in these arguments, such as
  // `script_name` and `account_id`.
  const identity = identifyingArguments(child, path, logic);
  if (!identity) return undefined;

  // Repetitions are the loops and conditions around an item. They do the work of the child's `for_each` or `count`.
  const needsNoLoop = isOneToOne(child, receiver, reference, identity);
  const { repetitions, substitutions } = needsNoLoop ? NO_REPETITIONS : repetitionsOfChild(child, logic);
  const body = child.bodyWith({
    ...substitutions,
    ...substitutionsForReceiver(child, receiver, reference, substitutions),
  });

  const conditions = identityConditions(child, body, identity);
  if (!conditions) return undefined;
  if (conditions.length > 0)
    rewriteContext.addNote(
      `This ${logic.noun} goes to the instance of ${receiverAddress(receiver)} that has its name and its account. Where an input leaves it no such instance, Terraform no longer manages it.`,
    );
  const keyCondition = needsNoLoop ? undefined : sameKeyCondition(child, receiver, reference?.key, substitutions);
  if (keyCondition !== undefined) conditions.unshift(keyCondition);

  const outerRepetitions: Repetition[] = [...repetitions];
  if (conditions.length > 0) outerRepetitions.push({ condition: conditions.join(" && ") });
  const items = logic
    .convert(body, { ...rewriteContext, unusedName: unusedNamePicker(child.text + receiver.text) })
    .map((item): NestedBlock => ({ ...item, repetitions: [...outerRepetitions, ...(item.repetitions ?? [])] }));

  // With `for_each = toset([A.id, B.id])` in the child, the items are copied into both parents without a loop. Nothing
  // there can replace the child's `each`, so items that use `each` cannot be moved.
  const needsChildsEach = reference?.isFromForEachList && expressionsIn(items).some((hcl) => /\beach\./.test(hcl));
  return needsChildsEach ? undefined : items;
}

/**
 * Returns the conditions under which the child has the parent's name and account, such as
 * `"api-${secret_key}" == "api-${each.key}"`. There are none if the values are always equal. Returns undefined if they
 * never are.
 */
function identityConditions(
  child: OldBlock,
  body: Body,
  identity: readonly IdentifyingArgument[],
): string[] | undefined {
  const comparisons = identity.map(({ name, parentValue }) => {
    const childValue = valueIn(body, name);
    return childValue ? compareValues(child.module, childValue, parentValue) : false;
  });
  if (comparisons.includes(false)) return undefined;
  return comparisons.filter((comparison) => typeof comparison === "string");
}

/**
 * Returns the substitutions for the child's references to its parent, because a block cannot refer to itself. A
 * reference such as `cloudflare_access_application.site.name` is replaced with the parent's expression for `name`.
 */
function substitutionsForReceiver(
  child: OldBlock,
  receiver: OldBlock,
  reference: ParentReference | undefined,
  loopSubstitutions: Substitutions,
): Substitutions {
  const address = receiverAddress(receiver);
  const instance = reference?.key === undefined ? address : `${address}[${reference.key}]`;
  // `substitute` looks up `ADDRESS["a"]` under the name `ADDRESS.a`.
  const namesForInstance = [instance.replace(/\["([\w-]+)"\]$/, ".$1")];
  const substitutions: Record<string, string> = {};
  // With `for_each = cloudflare_access_application.site`, the child's `each.value` is the parent's instance too.
  if (iteratesOverReceiver(child, receiver)) {
    namesForInstance.push("each.value");
    substitutions["each.value"] = substitute(instance, loopSubstitutions);
  }

  // The attributes of a module call are its outputs, so its arguments cannot replace them.
  const parentArguments = receiver.syntax.type === "module" ? [] : receiver.body.filter(isArgument);
  for (const { name, value } of parentArguments) {
    for (const instanceName of namesForInstance) substitutions[`${instanceName}.${name}`] = value.hcl;
  }
  return substitutions;
}

/** Returns the HCL of every argument, loop and condition in a body, at any depth. */
export function expressionsIn(body: Body): string[] {
  return body.flatMap((part) => {
    if (isArgument(part)) return [part.value.hcl];
    const repetitions = (part.repetitions ?? []).map((repetition) =>
      isLoop(repetition) ? repetition.collection.hcl : repetition.condition,
    );
    return [...repetitions, ...expressionsIn(part.body), ...expressionsIn(part.wholeList ?? [])];
  });
}
