// `tfmend fix` runs this rewrite on each `cloudflare_magic_firewall_ruleset`, a type that v5 lacks
// (`rewrite: magic-firewall` in its playbook). In the code, a value has a `literal` only if it is a constant, and
// `members` only if it is an object that is written out.
import {
  argument,
  blockOnlyIf,
  blockPerElement,
  type BodyPart,
  isArgument,
  type NestedBlock,
  type Rewrite,
  withoutParts,
} from "../../block-model/body.js";
import { type ArgumentValue, constantValue, expressionValue, hclCompareWord } from "../../block-model/value.js";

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
  const rules = oldRules ? blockPerElement(oldRules.value, unusedName("rule"), rulesetRule) : [];
  const kindAndPhase = [argument("kind", constantValue("root")), argument("phase", constantValue("magic_transit"))];
  return [{ type: "cloudflare_ruleset", body: [...withoutParts(body, "rules"), ...kindAndPhase, ...rules] }];
};

/** Returns the item of v5's `rules` for one v4 rule. `keepsEmpty` makes a list without rules `[]`, and not null. */
function rulesetRule(oldRule: ArgumentValue): NestedBlock {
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
function fieldOf(oldRule: ArgumentValue, name: string): ArgumentValue {
  if (!oldRule.members) return expressionValue(`lookup(${oldRule.hcl}, "${name}", null)`, true);
  const member = oldRule.members.find(([key]) => key.replaceAll('"', "") === name);
  return member?.[1] ?? constantValue(null);
}

/**
 * Returns a rule's `action`, and its `action_parameters` if the action can be "allow".
 *
 *   action = var.action
 *   ->
 *   action            = var.action == "allow" ? "skip" : var.action
 *   action_parameters = var.action == "allow" ? { ruleset = "current" } : null
 */
function actionParts(action: ArgumentValue): BodyPart[] {
  const skipRemainingRules: NestedBlock = {
    name: "action_parameters",
    mayBeOneLine: true,
    body: [argument("ruleset", constantValue("current"))],
  };
  if (action.literal === "allow") return [argument("action", constantValue("skip")), skipRemainingRules];
  if (action.literal !== undefined) return [argument("action", constantValue(action.literal))];
  const isAllow = hclCompareWord(action, "allow");
  return [
    argument("action", expressionValue(`${isAllow} ? "skip" : ${action.hcl}`)),
    blockOnlyIf(skipRemainingRules, isAllow),
  ];
}
