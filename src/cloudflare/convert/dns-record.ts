import { textOf } from "../../base/json.js";
import {
  type Body,
  changedAt,
  hoisted,
  nestedIn,
  type Rewrite,
  valueIn,
  without,
  withValue,
} from "../../block-model/body.js";
import {
  around,
  computed,
  constant,
  isWord,
  operand,
  uncast,
  type Value,
  withDefault,
} from "../../block-model/value.js";

/** The numbers in the `data` of each type of record. v4 sent 0 for one that was left out. */
const NUMBERS: Readonly<Record<string, string>> = {
  CERT: "algorithm key_tag type",
  DNSKEY: "algorithm protocol",
  DS: "algorithm digest_type key_tag",
  HTTPS: "priority",
  LOC: "altitude lat_degrees lat_minutes lat_seconds long_degrees long_minutes long_seconds precision_horz precision_vert size",
  NAPTR: "order preference",
  SMIMEA: "matching_type selector usage",
  SRV: "port priority weight",
  SSHFP: "algorithm type",
  SVCB: "priority",
  TLSA: "matching_type selector usage",
  URI: "weight",
};

export const dnsRecord: Rewrite = (body, { addNote }) => {
  const type = valueIn(body, "type") ?? constant("");
  if (type.literal === undefined && nestedIn(body, "data").length > 0)
    addNote(
      "v4 sent 0 for each number that `data` left out, and v5 sends none. Give those that the record's type needs.",
    );
  const withData = changedAt(body, "data", (data) => withZeros(withTypedFlags(data, type), type));
  return [{ body: withPriorityOutside(withAutomaticTtl(withData), type) }];
};

/** v4 took a TTL of 0 for 1, which means automatic. */
function withAutomaticTtl(body: Body): Body {
  const ttl = valueIn(body, "ttl");
  if (ttl?.literal === 0) return withValue(body, "ttl", constant(1));
  if (!ttl?.mayBeZero) return body;
  return withValue(
    body,
    "ttl",
    around(withDefault(ttl, 1), (inner) => `max(${inner}, 1)`, false),
  );
}

/** v4 sent `flags` as a number, except for NAPTR. v5 sends the type that it is given. */
function withTypedFlags(data: Body, type: Value): Body {
  const flags = valueIn(data, "flags");
  if (!flags || type.literal === "NAPTR") return data;
  if (flags.literal !== undefined)
    return /^\d+$/.test(textOf(flags.literal)) ? withValue(data, "flags", constant(Number(flags.literal))) : data;
  const asNumber = `tonumber(${uncast(flags)})`;
  const hcl = type.literal === undefined ? `try(${asNumber}, ${uncast(flags)})` : asNumber;
  return withValue(data, "flags", computed(hcl, flags.mayBeNull));
}

function withZeros(data: Body, type: Value): Body {
  const names = NUMBERS[textOf(type.literal)]?.split(" ") ?? [];
  const open = names.filter((name) => valueIn(data, name)?.mayBeNull !== false);
  return open.reduce((body, name) => withValue(body, name, withDefault(valueIn(body, name), 0)), data);
}

/** The API repeats an SRV record's priority outside its `data`, and v5 plans an update for ever unless the block does too. */
function withPriorityOutside(body: Body, type: Value): Body {
  const own = valueIn(body, "priority");
  const inData = valueIn(nestedIn(body, "data").flatMap(hoisted), "priority");
  const isOtherType = type.literal !== undefined && type.literal !== "SRV";
  if (!inData || isOtherType || (own && !own.mayBeNull)) return body;
  const value = type.literal
    ? inData
    : computed(`${isWord(type, "SRV")} ? ${operand({ hcl: uncast(inData) })} : ${own ? uncast(own) : "null"}`, true);
  const origin = body.find(({ name }) => name === "priority")?.origin;
  return [...without(body, "priority"), { name: "priority", value, origin }];
}
