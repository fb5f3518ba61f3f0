import {
  argument,
  type Body,
  isArgument,
  leftOut,
  type Nested,
  type Part,
  type Rewrite,
  type Surroundings,
  valueIn,
} from "../../playbook/body.js";
import { computed, constant, orEmpty, type Value } from "../../playbook/value.js";

export const accessApplication: Rewrite = (body, { fresh, note }) => {
  const { literal: type } = valueIn(body, "type") ?? constant("self_hosted");
  const isSaas = type === undefined || type === "saas" || type === "dash_sso";
  const sent = isSaas ? body : leftOut(body, ["saas_app"], note, "v5 takes it only for a SaaS application.");
  return [{ body: withPoliciesRanked(sent, fresh) }];
};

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
