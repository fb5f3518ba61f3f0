// `tfmend fix` runs this rewrite on each `cloudflare_zone_settings_override`, a type that v5 lacks
// (`rewrite: zone-settings` in its playbook). In the code, a setting is an argument or a nested block of `settings`,
// and a value has a `literal` only if it is a constant.
import type { JsonObject } from "../../base/json.js";
import {
  argument,
  type Body,
  type BodyPart,
  isArgument,
  type NestedBlock,
  nestedBlocksIn,
  type NewResource,
  presenceCondition,
  removePartsWithNote,
  type Rewrite,
  type RewriteContext,
  unwrapBlock,
  valueIn,
  withArgument,
} from "../../block-model/body.js";
import {
  type ArgumentValue,
  constantValue,
  expressionValue,
  hclCompareWord,
  withDefault,
} from "../../block-model/value.js";
import { asList } from "./value-functions.js";

/** For each setting that is a block, what v4 sent for the fields that the configuration left out. */
const FIELD_DEFAULTS: Readonly<Record<string, JsonObject>> = {
  aegis: { enabled: true, pool_id: "" },
  security_header: { enabled: false, include_subdomains: false, max_age: 0, nosniff: false, preload: false },
};
/** Cloudflare has retired these settings, and v5 cannot read them. */
const RETIRED_SETTINGS = ["minify", "mobile_redirect"];

/**
 * Each setting of a `cloudflare_zone_settings_override` becomes a resource. If the setting may be null, its resource
 * gets a `count`, and exists only while the setting has a value.
 *
 *   resource "cloudflare_zone_settings_override" "main" {
 *     settings { zero_rtt = "on", universal_ssl = "on" }
 *   }
 *   ->
 *   resource "cloudflare_zone_setting" "main_zero_rtt" { setting_id = "0rtt", value = "on" }
 *   resource "cloudflare_universal_ssl_setting" "main_universal_ssl" { enabled = true }
 */
export const zoneSettings: Rewrite = (body, { addNote }) => {
  // Every new resource gets a copy of `zone_id`, so its comments are left out.
  const zoneId = body.filter(({ name }) => name === "zone_id").map((part) => ({ ...part, comments: undefined }));
  const configuredSettings = nestedBlocksIn(body, "settings").flatMap(unwrapBlock);
  // The value of `polish` decides whether v4 sent `webp`.
  const polish = valueIn(configuredSettings, "polish");
  const settings = settingsToKeep(configuredSettings, polish, addNote);
  if (settings.length === 0) addNote("The block is left out, since it sets nothing that v5 can.");

  return settings.map((setting): NewResource => {
    const { type, body: settingParts } = resourceForSetting(setting);
    return {
      suffix: `_${setting.name}`,
      source: `settings.${setting.name}`,
      condition: existenceCondition(setting, polish),
      type,
      body: [...zoneId, ...settingParts],
    };
  });
};

/**
 * Returns the settings that v4 sent and v5 can manage. It adds a note for each setting that has a value and is left
 * out.
 */
function settingsToKeep(
  settings: Body,
  polish: ArgumentValue | undefined,
  addNote: RewriteContext["addNote"],
): BodyPart[] {
  let kept = settings.filter((part) => !isArgument(part) || part.value.literal !== null);
  kept = removePartsWithNote(kept, RETIRED_SETTINGS, addNote, "Cloudflare has retired that setting.");
  kept = removePartsWithNote(kept, ["nel"], addNote, "v4 never sent it. To manage it, add a cloudflare_zone_setting.");
  const isPolishOff = !polish || polish.literal === "off";
  return isPolishOff
    ? removePartsWithNote(kept, ["webp"], addNote, "v4 did not send it unless `polish` was on.")
    : kept;
}

/**
 * Returns the HCL condition under which v4 sent a setting, or undefined if it always did. v4 sent `webp` only if
 * `polish` was on.
 *
 *   polish = var.polish, webp = "on"  ->  coalesce(var.polish, "off") != "off"
 */
function existenceCondition(setting: BodyPart, polish: ArgumentValue | undefined): string | undefined {
  const tests = [presenceCondition(setting)];
  if (setting.name === "webp" && polish && polish.literal === undefined)
    tests.push(hclCompareWord(withDefault(polish, "off"), "off", "!="));
  return tests.filter((test) => test !== undefined).join(" && ") || undefined;
}

/** Returns the type of a setting's resource, and its body apart from `zone_id`. */
function resourceForSetting(setting: BodyPart): { type: string; body: Body } {
  if (setting.name === "universal_ssl" && isArgument(setting)) {
    const enabled: BodyPart = { name: "enabled", comments: setting.comments, value: onOffAsBoolean(setting.value) };
    return { type: "cloudflare_universal_ssl_setting", body: [enabled] };
  }
  const settingId = argument("setting_id", constantValue(setting.name === "zero_rtt" ? "0rtt" : setting.name));
  return { type: "cloudflare_zone_setting", body: [settingId, asValuePart(setting)] };
}

/**
 * Converts "on" or "off" to a boolean.
 *
 *   "on"     ->  true
 *   var.ssl  ->  var.ssl == "on"
 */
function onOffAsBoolean(value: ArgumentValue): ArgumentValue {
  return value.literal === undefined
    ? expressionValue(hclCompareWord(value, "on"))
    : constantValue(value.literal === "on");
}

/** Returns a setting as the `value` of its `cloudflare_zone_setting`. */
function asValuePart(setting: BodyPart): BodyPart {
  if (!isArgument(setting)) return asValueObject(setting);
  return { ...setting, name: "value", value: setting.name === "ciphers" ? asList(setting.value) : setting.value };
}

/**
 * Converts a setting that is a block. A field that the block leaves out gets the value that v4 sent. `value` takes any
 * type, so Terraform converts nothing, and each field must have the type that v4 gave it.
 *
 *   security_header { enabled = true }
 *   ->
 *   value = { strict_transport_security = { enabled = true, include_subdomains = false, max_age = 0, ... } }
 */
function asValueObject(setting: NestedBlock): NestedBlock {
  let fields = setting.body;
  for (const [name, defaultValue] of Object.entries(FIELD_DEFAULTS[setting.name] ?? {}))
    fields = withArgument(fields, name, withDefault(valueIn(fields, name), defaultValue));
  const body = setting.name === "security_header" ? [{ name: "strict_transport_security", body: fields }] : fields;
  return { ...setting, name: "value", body };
}
