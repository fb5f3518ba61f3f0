import { argument, leftOut, type Rewrite, valueIn } from "../../block-model/body.js";
import { computed, constant, operand, type Value } from "../../block-model/value.js";

/** The two actions that a ruleset calls `skip`, and tells apart by what they skip. */
const SKIPS = ["allow", "bypass"];

/** A firewall rule, with its filter, as a rule of a ruleset. Nothing where the filter's expression is not at hand. */
export const firewallRule: Rewrite = (body, { addNote }) => {
  const [action, expression] = [valueIn(body, "action"), valueIn(body, "filter.expression")];
  if (!action || !expression) return [];
  leftOut(body, ["priority"], addNote, "In a ruleset, the order of the rules decides.");
  const parts = {
    description: valueIn(body, "description"),
    expression,
    action: newAction(action),
    action_parameters: skipped(action, valueIn(body, "products")),
    enabled: enabled(["paused", "filter.paused"].flatMap((name) => valueIn(body, name) ?? [])),
  };
  return [{ body: Object.entries(parts).flatMap(([name, value]) => (value ? [argument(name, value)] : [])) }];
};

function newAction(action: Value): Value {
  if (typeof action.literal === "string") return SKIPS.includes(action.literal) ? constant("skip") : action;
  return computed(`contains(${constant(SKIPS).hcl}, ${action.hcl}) ? "skip" : ${operand(action)}`);
}

function skipped(action: Value, products: Value | undefined): Value | undefined {
  const [allow, bypass] = ['{ ruleset = "current" }', `{ products = ${products?.hcl ?? "null"} }`];
  if (action.literal === "allow") return computed(allow);
  if (action.literal === "bypass") return computed(bypass);
  if (action.literal !== undefined) return undefined;
  return computed(`try({ allow = ${allow}, bypass = ${bypass} }[${action.hcl}], null)`, true);
}

function enabled(pauses: readonly Value[]): Value | undefined {
  if (pauses.some(({ literal }) => literal === true)) return constant(false);
  const tests = pauses.filter(({ literal }) => literal === undefined).map((paused) => `${operand(paused)} != true`);
  return tests.length > 0 ? computed(tests.join(" && ")) : undefined;
}
