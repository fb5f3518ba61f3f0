import {
  argument,
  type Body,
  type BodyPart,
  isArgument,
  type NestedBlock,
  nestedIn,
  type Rewrite,
  type RewriteContext,
} from "../../block-model/body.js";
import { mayRepeat } from "../../block-model/repetition.js";
import { computed, constant, orEmpty, type Value } from "../../block-model/value.js";

export const accessApplication: Rewrite = (body, { unusedName, addNote }) => {
  const logins = nestedIn(body, "scim_config").flatMap((scim) => nestedIn(scim.body, "authentication"));
  if (mayBeSeveral(logins))
    addNote("Every `scim_config.authentication` block but the first is left out. v4 sent all, and v5 takes only one.");
  if (nestedIn(body, "target_criteria").some((criteria) => mayBeSeveral(nestedIn(criteria.body, "target_attributes"))))
    addNote("Of several `target_attributes` blocks, v4 sent only the last, and v5 sends all. Check that you mean all.");
  return [{ body: withPoliciesRanked(body, unusedName) }];
};

function mayBeSeveral(blocks: readonly NestedBlock[]): boolean {
  return blocks.length > 1 || blocks.some(({ repetitions }) => mayRepeat(repetitions));
}

/**
 * An application lists its reusable policies by ID, in the order of their precedence.
 *
 *   policies = [var.a, var.b]
 *   ->
 *   policies = [{ id = var.a, precedence = 1 }, { id = var.b, precedence = 2 }]
 */
function withPoliciesRanked(body: Body, unusedName: RewriteContext["unusedName"]): BodyPart[] {
  return body.flatMap((part): BodyPart[] => {
    if (part.name !== "policies" || !isArgument(part) || part.value.literal === null) return [part];
    const ranked = (id: Value, precedence: Value): NestedBlock => ({
      name: part.name,
      origin: part.origin,
      isShort: true,
      body: [argument("id", id), argument("precedence", precedence)],
    });
    const [index, id] = [unusedName("index"), unusedName("id")];
    // The keys of a set are its elements, and no numbers.
    const list = part.value.isList ? orEmpty(part.value) : computed(`tolist(${orEmpty(part.value).hcl})`);
    const looped = {
      ...ranked(computed(id), computed(`${index} + 1`)),
      repetitions: [{ names: `${index}, ${id}`, collection: list }],
    };
    const [first, ...others] = part.value.elements?.map((element, at) => ranked(element, constant(at + 1))) ?? [looped];
    return first ? [{ ...first, comments: part.comments }, ...others] : [part];
  });
}
