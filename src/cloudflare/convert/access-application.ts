import {
  argument,
  type Body,
  isArgument,
  type Nested,
  nestedIn,
  type Part,
  type Rewrite,
  type Surroundings,
} from "../../playbook/body.js";
import { mayRepeat } from "../../playbook/rounds.js";
import { computed, constant, orEmpty, type Value } from "../../playbook/value.js";

export const accessApplication: Rewrite = (body, { fresh, note }) => {
  const logins = nestedIn(body, "scim_config").flatMap((scim) => nestedIn(scim.body, "authentication"));
  if (mayBeSeveral(logins))
    note("Every `scim_config.authentication` block but the first is left out. v4 sent all, and v5 takes only one.");
  if (nestedIn(body, "target_criteria").some((criteria) => mayBeSeveral(nestedIn(criteria.body, "target_attributes"))))
    note("Of several `target_attributes` blocks, v4 sent only the last, and v5 sends all. Check that you mean all.");
  return [{ body: withPoliciesRanked(body, fresh) }];
};

function mayBeSeveral(blocks: readonly Nested[]): boolean {
  return blocks.length > 1 || blocks.some(({ rounds }) => mayRepeat(rounds));
}

/**
 * An application lists its reusable policies by ID, in the order of their precedence.
 *
 *   policies = [var.a, var.b]
 *   ->
 *   policies = [{ id = var.a, precedence = 1 }, { id = var.b, precedence = 2 }]
 */
function withPoliciesRanked(body: Body, fresh: Surroundings["fresh"]): Part[] {
  return body.flatMap((part): Part[] => {
    if (part.name !== "policies" || !isArgument(part) || part.value.literal === null) return [part];
    const ranked = (id: Value, precedence: Value): Nested => ({
      name: part.name,
      origin: part.origin,
      isShort: true,
      body: [argument("id", id), argument("precedence", precedence)],
    });
    const [index, id] = [fresh("index"), fresh("id")];
    // The keys of a set are its elements, and no numbers.
    const list = part.value.isList ? orEmpty(part.value) : computed(`tolist(${orEmpty(part.value).hcl})`);
    const looped = {
      ...ranked(computed(id), computed(`${index} + 1`)),
      rounds: [{ names: `${index}, ${id}`, collection: list }],
    };
    const [first, ...others] = part.value.elements?.map((element, at) => ranked(element, constant(at + 1))) ?? [looped];
    return first ? [{ ...first, notes: part.notes }, ...others] : [part];
  });
}
