// `tfmend fix` runs this rewrite on each Access application (`rewrite: access-application` in its playbook). The
// rewrite returns nested blocks, which `fix` then writes as the objects in the examples.
import {
  argument,
  type Argument,
  type Body,
  type BodyPart,
  isArgument,
  type NestedBlock,
  nestedBlocksIn,
  type Rewrite,
  type RewriteContext,
} from "../../block-model/body.js";
import { type Loop, mayRepeat } from "../../block-model/repetition.js";
import { type ArgumentValue, constantValue, emptyIfNull, expressionValue } from "../../block-model/value.js";

/**
 * v4 listed an application's reusable policies by ID, in the order of their precedence. v5 takes an object for each.
 * The rewrite also adds a note for repeated blocks that v4 and v5 send differently.
 *
 *   policies = [var.a, var.b]
 *   ->
 *   policies = [{ id = var.a, precedence = 1 }, { id = var.b, precedence = 2 }]
 */
export const accessApplication: Rewrite = (body, { unusedName, addNote }) => {
  const authentications = nestedBlocksIn(body, "scim_config").flatMap((scim) =>
    nestedBlocksIn(scim.body, "authentication"),
  );
  if (mayBeSeveral(authentications))
    addNote("Every `scim_config.authentication` block but the first is left out. v4 sent all, and v5 takes only one.");
  if (
    nestedBlocksIn(body, "target_criteria").some((criteria) =>
      mayBeSeveral(nestedBlocksIn(criteria.body, "target_attributes")),
    )
  )
    addNote("Of several `target_attributes` blocks, v4 sent only the last, and v5 sends all. Check that you mean all.");
  return [{ body: withPolicyObjects(body, unusedName) }];
};

/** Returns true for two or more blocks, and for a `dynamic` block that can appear more than once. */
function mayBeSeveral(blocks: readonly NestedBlock[]): boolean {
  return blocks.length > 1 || blocks.some(({ repetitions }) => mayRepeat(repetitions));
}

/**
 * Replaces the argument `policies` with its blocks, unless it is written as `null`. The first block gets its comments.
 */
function withPolicyObjects(body: Body, unusedName: RewriteContext["unusedName"]): BodyPart[] {
  return body.flatMap((part): BodyPart[] => {
    if (part.name !== "policies" || !isArgument(part) || part.value.literal === null) return [part];
    const [first, ...rest] = policyBlocks(part, unusedName);
    // `policies = []` stays as it is.
    if (!first) return [part];
    return [{ ...first, comments: part.comments }, ...rest];
  });
}

/**
 * Returns a block for each ID of a list that is written out, which has `elements`. Any other list gets one block inside
 * a loop, whose variables are named by `unusedName` so that they hide no other name.
 *
 *   var.ids  ->  [for index, id in var.ids : { id = id, precedence = index + 1 }]
 */
function policyBlocks(policies: Argument, unusedName: RewriteContext["unusedName"]): NestedBlock[] {
  const policyBlock = (id: ArgumentValue, precedence: ArgumentValue): NestedBlock => ({
    name: policies.name,
    origin: policies.origin,
    mayBeOneLine: true,
    body: [argument("id", id), argument("precedence", precedence)],
  });
  const ids = policies.value;
  const indexVariable = unusedName("index");
  const idVariable = unusedName("id");
  if (ids.elements) return ids.elements.map((id, index) => policyBlock(id, constantValue(index + 1)));

  // In a `for` over a set, the key is the element and not its index. `tolist` makes it an index.
  const collection = ids.isList ? emptyIfNull(ids) : expressionValue(`tolist(${emptyIfNull(ids).hcl})`);
  const loop: Loop = { names: `${indexVariable}, ${idVariable}`, collection };
  return [
    { ...policyBlock(expressionValue(idVariable), expressionValue(`${indexVariable} + 1`)), repetitions: [loop] },
  ];
}
