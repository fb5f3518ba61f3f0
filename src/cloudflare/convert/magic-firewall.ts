import {
  argument,
  blockOnlyIf,
  type BodyPart,
  forEachElement,
  isArgument,
  type NestedBlock,
  type Rewrite,
  without,
} from "../../block-model/body.js";
import { computed, constant, isWord, type Value } from "../../block-model/value.js";

/**
 * In v5, Magic Firewall is a `cloudflare_ruleset` with a phase of its own. There, a rule allows traffic by skipping the
 * remaining rules.
 *
 *   rules = [{ action = "allow", expression = "tcp.dstport == 443" }]
 *   ->
 *   kind  = "root"
 *   phase = "magic_transit"
 *   rules = [{ action = "skip", action_parameters = { ruleset = "current" }, expression = "tcp.dstport == 443" }]
 */
export const magicFirewall: Rewrite = (body, { unusedName }) => {
  const oldRules = body.filter(isArgument).find(({ name }) => name === "rules");
  const rules = oldRules ? forEachElement(oldRules.value, unusedName("rule"), rulesetRule) : [];
  const kindAndPhase = [argument("kind", constant("root")), argument("phase", constant("magic_transit"))];
  return [{ type: "cloudflare_ruleset", body: [...without(body, "rules"), ...kindAndPhase, ...rules] }];
};

function rulesetRule(oldRule: Value): NestedBlock {
  const copiedArguments = ["expression", "description", "enabled"]
    .map((name) => argument(name, fieldOf(oldRule, name)))
    .filter(({ value }) => value.literal !== null);
  return { name: "rules", keepsEmpty: true, body: [...actionParts(fieldOf(oldRule, "action")), ...copiedArguments] };
}

/**
 * Returns one field of a v4 rule, which was a map. A field that is missing is null.
 *
 *   { action = "block" }  ->  "block"
 *   rule                  ->  lookup(rule, "action", null)
 */
function fieldOf(oldRule: Value, name: string): Value {
  if (!oldRule.members) return computed(`lookup(${oldRule.hcl}, "${name}", null)`, true);
  const member = oldRule.members.find(([key]) => key.replaceAll('"', "") === name);
  return member?.[1] ?? constant(null);
}

/**
 * Returns a rule's `action`, and its `action_parameters` if the action can be "allow".
 *
 *   action = var.action
 *   ->
 *   action            = var.action == "allow" ? "skip" : var.action
 *   action_parameters = var.action == "allow" ? { ruleset = "current" } : null
 */
function actionParts(action: Value): BodyPart[] {
  const skipRemainingRules: NestedBlock = {
    name: "action_parameters",
    isShort: true,
    body: [argument("ruleset", constant("current"))],
  };
  if (action.literal === "allow") return [argument("action", constant("skip")), skipRemainingRules];
  if (action.literal !== undefined) return [argument("action", constant(action.literal))];
  const isAllow = isWord(action, "allow");
  return [
    argument("action", computed(`${isAllow} ? "skip" : ${action.hcl}`)),
    blockOnlyIf(skipRemainingRules, isAllow),
  ];
}
