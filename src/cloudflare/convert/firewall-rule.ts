// Firewall rules are retired, so `tfmend fix` turns each `cloudflare_firewall_rule` into an item of `rules` in a
// `cloudflare_ruleset`. The playbook names this rewrite under `retired.holder.item`. In the code, a value has a
// `literal` only if it is a constant.
import { argument, type Argument, removePartsWithNote, type Rewrite, valueIn } from "../../block-model/body.js";
import { type ArgumentValue, asOperand, constantValue, expressionValue } from "../../block-model/value.js";

/** A ruleset calls both of these actions `skip`. Its `action_parameters` say what is skipped. */
const SKIP_ACTIONS = ["allow", "bypass"];

/**
 * Rewrites a firewall rule and its filter as one rule of a ruleset. The caller adds the filter's arguments to the body,
 * under names such as `filter.expression`. Without that expression, no rule is returned.
 *
 *   resource "cloudflare_filter" "bots" { expression = "cf.client.bot" }
 *   resource "cloudflare_firewall_rule" "bots" { filter_id = cloudflare_filter.bots.id, action = "block" }
 *   ->
 *   { expression = "cf.client.bot", action = "block" }
 */
export const firewallRule: Rewrite = (body, { addNote }) => {
  const action = valueIn(body, "action");
  const expression = valueIn(body, "filter.expression");
  if (!action || !expression) return [];
  // This is called only for its note, since the rule is built from scratch.
  removePartsWithNote(body, ["priority"], addNote, "In a ruleset, the order of the rules decides.");

  const newValues = {
    description: valueIn(body, "description"),
    expression,
    action: rulesetAction(action),
    action_parameters: skipParameters(action, valueIn(body, "products")),
    enabled: enabledUnlessPaused(["paused", "filter.paused"].flatMap((name) => valueIn(body, name) ?? [])),
  };
  const rule: Argument[] = [];
  for (const [name, value] of Object.entries(newValues)) if (value) rule.push(argument(name, value));
  return [{ body: rule }];
};

/**
 * Returns the rule's action under the name that a ruleset has for it.
 *
 *   "allow"     ->  "skip"
 *   var.action  ->  contains(["allow", "bypass"], var.action) ? "skip" : var.action
 */
function rulesetAction(action: ArgumentValue): ArgumentValue {
  if (typeof action.literal === "string") return SKIP_ACTIONS.includes(action.literal) ? constantValue("skip") : action;
  return expressionValue(`contains(${constantValue(SKIP_ACTIONS).hcl}, ${action.hcl}) ? "skip" : ${asOperand(action)}`);
}

/**
 * Returns the `action_parameters` that say what a rule skips, or undefined if its action skips nothing.
 *
 *   action = "allow"                       ->  { ruleset = "current" }
 *   action = "bypass", products = ["waf"]  ->  { products = ["waf"] }
 */
function skipParameters(action: ArgumentValue, products: ArgumentValue | undefined): ArgumentValue | undefined {
  const forAllow = '{ ruleset = "current" }';
  const forBypass = `{ products = ${products?.hcl ?? "null"} }`;
  if (action.literal === "allow") return expressionValue(forAllow);
  if (action.literal === "bypass") return expressionValue(forBypass);
  if (action.literal !== undefined) return undefined;
  return expressionValue(`try({ allow = ${forAllow}, bypass = ${forBypass} }[${action.hcl}], null)`, true);
}

/**
 * Returns a value for `enabled` that is false if the rule or its filter is paused. Returns undefined if neither can be
 * paused.
 *
 *   paused = true        ->  enabled = false
 *   paused = var.paused  ->  enabled = var.paused != true
 */
function enabledUnlessPaused(pausedValues: readonly ArgumentValue[]): ArgumentValue | undefined {
  if (pausedValues.some(({ literal }) => literal === true)) return constantValue(false);
  const expressions = pausedValues.filter(({ literal }) => literal === undefined);
  if (expressions.length === 0) return undefined;
  return expressionValue(expressions.map((paused) => `${asOperand(paused)} != true`).join(" && "));
}
