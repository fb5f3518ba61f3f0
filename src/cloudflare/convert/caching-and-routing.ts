// The rewrites that `tfmend fix` runs on `cloudflare_tiered_cache` and `cloudflare_argo` (`rewrite: tiered-cache` and
// `rewrite: argo` in their playbooks). Each type could set two switches in v4, and v5 has a resource for each switch. A
// rewrite returns the resources that the old block becomes.
import { argument, type Argument, isArgument, type Rewrite, valueIn, withoutParts } from "../../block-model/body.js";
import { constantValue, expressionValue, hclCompareWord } from "../../block-model/value.js";

/**
 * v4's `cache_type` set two switches, which are two resources in v5. The smart topology is on for "smart", and tiered
 * caching itself is on for anything but "off".
 *
 *   resource "cloudflare_tiered_cache" "main" { cache_type = "smart" }
 *   ->
 *   resource "cloudflare_tiered_cache" "main" { value = "on" }
 *   resource "cloudflare_argo_tiered_caching" "main" { value = "on" }
 */
export const tieredCache: Rewrite = (body) => {
  const cacheType = body.filter(isArgument).find(({ name }) => name === "cache_type");
  if (!cacheType) return [{ body }];
  const otherParts = withoutParts(body, "cache_type");
  const smartTopology = onIf(cacheType, "==", "smart");
  const tieredCaching = onIf(cacheType, "!=", "off");
  return [
    // This resource has no `type`, and so keeps the old one. `source` is the argument that the second comes from.
    { body: [...otherParts, smartTopology] },
    { type: "cloudflare_argo_tiered_caching", source: "cache_type", body: [...otherParts, tieredCaching] },
  ];
};

/**
 * Returns a `value` argument that is "on" if `cache_type` compares with `word` as `operator` says, and "off" otherwise.
 * If `cache_type` is a constant (it has a `literal`), so is the result.
 *
 *   cache_type = var.type  ->  value = var.type == "smart" ? "on" : "off"
 */
function onIf(cacheType: Argument, operator: "==" | "!=", word: string): Argument {
  const { literal } = cacheType.value;
  if (literal === undefined)
    return {
      ...cacheType,
      name: "value",
      value: expressionValue(`${hclCompareWord(cacheType.value, word, operator)} ? "on" : "off"`),
    };
  const isOn = operator === "==" ? literal === word : literal !== word;
  return { ...cacheType, name: "value", value: constantValue(isOn ? "on" : "off") };
}

const ARGO_SWITCHES = ["smart_routing", "tiered_caching"];

/**
 * The playbook makes a resource of each switch that a `cloudflare_argo` block has, so this first removes a switch that
 * is written as `null`. With neither switch, v4 left smart routing off. That is written out, because v5 requires a
 * value.
 *
 *   resource "cloudflare_argo" "main" { zone_id = var.zone_id }
 *   ->
 *   resource "cloudflare_argo_smart_routing" "main" { zone_id = var.zone_id, value = "off" }
 */
export const argo: Rewrite = (body) => {
  const unsetSwitches = ARGO_SWITCHES.filter((name) => !valueIn(body, name));
  const keptParts = withoutParts(body, ...unsetSwitches);
  const setsNeither = unsetSwitches.length === ARGO_SWITCHES.length;
  return [{ body: setsNeither ? [...keptParts, argument("smart_routing", constantValue("off"))] : keptParts }];
};
