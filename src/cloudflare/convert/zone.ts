import type { JsonObject } from "../../base/json.js";
import {
  argument,
  type Argument,
  type Body,
  type BodyPart,
  hoisted,
  isArgument,
  leftOut,
  type NestedBlock,
  nestedIn,
  type NewResource,
  type Rewrite,
  type RewriteContext,
  valueIn,
  whereGiven,
  without,
  withValue,
} from "../../block-model/body.js";
import { computed, constant, isWord, type Value, withDefault } from "../../block-model/value.js";
import { asList } from "./values.js";

/** The fields that v4 sent for a setting's block where the configuration left them out. */
const SENT: Readonly<Record<string, JsonObject>> = {
  aegis: { enabled: true, pool_id: "" },
  security_header: { enabled: false, include_subdomains: false, max_age: 0, nosniff: false, preload: false },
};
/** Cloudflare has retired them, and v5 cannot read them. */
const RETIRED = ["minify", "mobile_redirect"];

/** Each setting becomes a resource, which exists only while the setting has a value. */
export const zoneSettings: Rewrite = (body, { addNote }) => {
  const scope = body.filter(({ name }) => name === "zone_id").map((part) => ({ ...part, comments: undefined }));
  const given = nestedIn(body, "settings").flatMap(hoisted);
  const polish = valueIn(given, "polish");
  const sent = sentSettings(given, polish, addNote);
  if (sent.length === 0) addNote("The block is left out, since it sets nothing that v5 can.");
  return sent.map((part): NewResource => {
    const { name, comments: notes } = part;
    const tests = [whereGiven(part), name === "webp" ? wherePolishIsOn(polish) : undefined].filter(
      (test) => test !== undefined,
    );
    const product = { suffix: `_${name}`, source: `settings.${name}`, condition: tests.join(" && ") || undefined };
    if (name === "universal_ssl" && isArgument(part)) {
      const enabled = { name: "enabled", comments: notes, value: isOn(part.value) };
      return { ...product, type: "cloudflare_universal_ssl_setting", body: [...scope, enabled] };
    }
    const id = argument("setting_id", constant(name === "zero_rtt" ? "0rtt" : name));
    const value = isArgument(part)
      ? { ...part, name: "value", value: name === "ciphers" ? asList(part.value) : part.value }
      : settingObject(part);
    return { ...product, type: "cloudflare_zone_setting", body: [...scope, id, value] };
  });
};

function sentSettings(given: Body, polish: Value | undefined, addNote: RewriteContext["addNote"]): BodyPart[] {
  const set = given.filter((part) => !isArgument(part) || part.value.literal !== null);
  const current = leftOut(set, RETIRED, addNote, "Cloudflare has retired that setting.");
  const sent = leftOut(current, ["nel"], addNote, "v4 never sent it. To manage it, add a cloudflare_zone_setting.");
  const isPolishOff = !polish || polish.literal === "off";
  return isPolishOff ? leftOut(sent, ["webp"], addNote, "v4 did not send it unless `polish` was on.") : sent;
}

function wherePolishIsOn(polish: Value | undefined): string | undefined {
  return polish && polish.literal === undefined ? isWord(withDefault(polish, "off"), "off", "!=") : undefined;
}

function isOn(value: Value): Value {
  return value.literal === undefined ? computed(isWord(value, "on")) : constant(value.literal === "on");
}

/** `value` takes any type, so each field needs the one that v4 gave it. */
function settingObject(block: NestedBlock): NestedBlock {
  const body = Object.entries(SENT[block.name] ?? {}).reduce<Body>(
    (fields, [name, usual]) => withValue(fields, name, withDefault(valueIn(fields, name), usual)),
    block.body,
  );
  const inside = block.name === "security_header" ? [{ name: "strict_transport_security", body }] : body;
  return { ...block, name: "value", body: inside };
}

/** v4's one argument set two switches: tiered caching itself, and its smart topology. */
export const tieredCache: Rewrite = (body) => {
  const [kind] = body.filter(isArgument).filter(({ name }) => name === "cache_type");
  if (!kind) return [{ body }];
  const onWhere = (operator: "==" | "!=", word: string): Argument => {
    const { literal } = kind.value;
    const isOnNow = (literal === word) === (operator === "==");
    const value =
      literal === undefined
        ? computed(`${isWord(kind.value, word, operator)} ? "on" : "off"`)
        : constant(isOnNow ? "on" : "off");
    return { ...kind, name: "value", value };
  };
  const others = without(body, "cache_type");
  return [
    { body: [...others, onWhere("==", "smart")] },
    { type: "cloudflare_argo_tiered_caching", source: "cache_type", body: [...others, onWhere("!=", "off")] },
  ];
};

/** A block that set neither switch left smart routing off, and v5 requires a value. */
export const argo: Rewrite = (body) => {
  const switches = ["smart_routing", "tiered_caching"];
  const set = without(body, ...switches.filter((name) => !valueIn(body, name)));
  const setsSomething = switches.some((name) => valueIn(body, name));
  return [{ body: setsSomething ? set : [...set, argument("smart_routing", constant("off"))] }];
};

export const customPage: Rewrite = (body, { addNote }) => {
  const isCustomized = valueIn(body, "state")?.literal === "customized";
  return [
    { body: isCustomized ? body : leftOut(body, ["state"], addNote, 'v4 sent "customized" whatever it was given.') },
  ];
};
