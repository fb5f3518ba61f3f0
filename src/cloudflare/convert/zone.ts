import type { Json, JsonObject } from "../../base/json.js";
import {
  argument,
  type Argument,
  computed,
  constant,
  hoisted,
  isArgument,
  type Nested,
  nestedIn,
  operand,
  type Product,
  type Rewrite,
  type Value,
  valueIn,
  without,
} from "../../playbook/body.js";
import { hclValue } from "../../terraform/hcl-text.js";

/** The fields that v4 sent for a setting's block where the configuration left them out. */
const SENT: Readonly<Record<string, JsonObject>> = {
  aegis: { enabled: true, pool_id: "" },
  security_header: { enabled: false, include_subdomains: false, max_age: 0, nosniff: false, preload: false },
};
/** Cloudflare has retired them, and v5 cannot read them. */
const RETIRED = ["minify", "mobile_redirect"];

/** Each setting becomes a resource, which exists only while the setting has a value. */
export const zoneSettings: Rewrite = (body, { note }) => {
  const scope = without(body, "settings")
    .filter(({ name }) => name === "zone_id")
    .map((part) => ({ ...part, notes: undefined }));
  return nestedIn(body, "settings")
    .flatMap(hoisted)
    .flatMap((part): Product[] => {
      const { name, notes } = part;
      if (isArgument(part) && part.value.literal === null) return [];
      if (RETIRED.includes(name)) {
        note(`\`${name}\` is left out. Cloudflare has retired that setting.`);
        return [];
      }
      const product = { suffix: `_${name}`, condition: isArgument(part) ? whereSet(part.value) : whereGiven(part) };
      if (name === "universal_ssl" && isArgument(part))
        return [
          {
            ...product,
            type: "cloudflare_universal_ssl_setting",
            body: [...scope, { name: "enabled", notes, value: isOn(part.value) }],
          },
        ];
      const id = argument("setting_id", constant(name === "zero_rtt" ? "0rtt" : name));
      const value = isArgument(part) ? { ...part, name: "value", value: typed(name, part.value) } : settingObject(part);
      return [{ ...product, type: "cloudflare_zone_setting", body: [...scope, id, value] }];
    });
};

const NUMBERS = ["browser_cache_ttl", "challenge_ttl", "max_upload"];

/** v4's schema converted a value to the setting's type. v5 takes any type, and sends it as it is. */
function typed(name: string, value: Value): Value {
  const { literal } = value;
  if (name === "ciphers" || literal === undefined) return value;
  if (NUMBERS.includes(name)) return typeof literal === "string" ? constant(Number(literal)) : value;
  return typeof literal === "number" ? constant(String(literal)) : value;
}

function whereSet(value: Value): string | undefined {
  return value.mayBeNull ? `${operand(value)} != null` : undefined;
}

function whereGiven({ rounds: [round, second] = [] }: Nested): string | undefined {
  if (!round) return undefined;
  const test = "condition" in round ? round.condition : `length(${round.collection.hcl}) > 0`;
  return second && "condition" in second ? `${test} && ${second.condition}` : test;
}

function isOn(value: Value): Value {
  return value.literal === undefined ? computed(`${operand(value)} == "on"`) : constant(value.literal === "on");
}

function settingObject(block: Nested): Nested {
  const sent = Object.entries(SENT[block.name] ?? {});
  const given = block.body.map((part) => {
    const usual = SENT[block.name]?.[part.name];
    const isOpen = isArgument(part) && part.value.mayBeNull && usual !== undefined && usual !== "";
    return isOpen ? { ...part, value: computed(`coalesce(${part.value.hcl}, ${hclValue(usual)})`) } : part;
  });
  const body = [
    ...given,
    ...sent.filter(([name]) => !valueIn(block.body, name)).map(([name, usual]) => argument(name, constant(usual))),
  ];
  const inside = block.name === "security_header" ? [{ name: "strict_transport_security", body }] : body;
  return { ...block, name: "value", body: inside };
}

/** v4's one argument set two switches: tiered caching itself, and its smart topology. */
export const tieredCache: Rewrite = (body) => {
  const [kind] = body.filter(isArgument).filter(({ name }) => name === "cache_type");
  if (!kind) return [{ body }];
  const onUnless = (isOff: (literal: Json) => boolean, test: string): Argument => ({
    ...kind,
    name: "value",
    value:
      kind.value.literal === undefined
        ? computed(`${operand(kind.value)} ${test} ? "on" : "off"`)
        : constant(isOff(kind.value.literal) ? "off" : "on"),
  });
  const others = without(body, "cache_type");
  return [
    { body: [...others, onUnless((literal) => literal !== "smart", '== "smart"')] },
    { type: "cloudflare_argo_tiered_caching", body: [...others, onUnless((literal) => literal === "off", '!= "off"')] },
  ];
};

/** The API repeats an SRV record's priority outside its `data`, and v5 plans an update for ever unless the block does too. */
export const dnsRecord: Rewrite = (body) => {
  const [type, own] = [valueIn(body, "type"), valueIn(body, "priority")];
  const inData = valueIn(nestedIn(body, "data").flatMap(hoisted), "priority");
  const isOtherType = type?.literal !== undefined && type.literal !== "SRV";
  if (!type || !inData || isOtherType || (own && !own.mayBeNull)) return [{ body }];
  const value = type.literal
    ? inData
    : computed(`${operand(type)} == "SRV" ? ${operand(inData)} : ${own?.hcl ?? "null"}`, true);
  const origin = body.find(({ name }) => name === "priority")?.origin;
  return [{ body: [...without(body, "priority"), { name: "priority", value, origin }] }];
};

/** A block that set neither switch left smart routing off, and v5 requires a value. */
export const argo: Rewrite = (body) => {
  const setsSomething = ["smart_routing", "tiered_caching"].some((name) => valueIn(body, name));
  return [{ body: setsSomething ? body : [...body, argument("smart_routing", constant("off"))] }];
};
