// `tfmend fix` runs this rewrite on each DNS record (`rewrite: dns-record` in its playbook). v4 adjusted some values
// before it sent them, and v5 sends what it is given. So the block must now say what v4 sent, or the record would
// change. In the code, a value has a `literal` only if it is a constant: for `type = var.type`, `type.literal` is
// undefined.
import { textOf } from "../../base/json.js";
import {
  type Body,
  changeBlocksAt,
  nestedBlocksIn,
  type Rewrite,
  unwrapBlock,
  valueIn,
  withArgument,
  withoutParts,
} from "../../block-model/body.js";
import {
  type ArgumentValue,
  asOperand,
  constantValue,
  expressionValue,
  hclCompareWord,
  hclWithoutCast,
  withDefault,
  wrapExpression,
} from "../../block-model/value.js";

/** The numeric fields of `data` for each record type, separated by spaces. */
const NUMERIC_DATA_FIELDS: Readonly<Record<string, string>> = {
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

/**
 * Writes out what v4 sent for a record's `data` and `ttl`.
 *
 *   type = "SRV"
 *   data { priority = 10, port = 5060 }
 *   ->
 *   type     = "SRV"
 *   priority = 10
 *   data     = { priority = 10, port = 5060, weight = 0 }
 */
export const dnsRecord: Rewrite = (body, { addNote }) => {
  const type = valueIn(body, "type") ?? constantValue("");
  // If the type is an expression, it is not known which fields of `data` need a 0.
  if (type.literal === undefined && nestedBlocksIn(body, "data").length > 0)
    addNote(
      "v4 sent 0 for each number that `data` left out, and v5 sends none. Give those that the record's type needs.",
    );
  const withData = changeBlocksAt(body, "data", (data) => withMissingNumbersAsZero(withNumericFlags(data, type), type));
  return [{ body: withSrvPriorityAtTopLevel(withAutomaticTtl(withData), type) }];
};

/**
 * v4 treated a TTL of 0 as 1, which means automatic.
 *
 *   ttl = 0        ->  ttl = 1
 *   ttl = var.ttl  ->  ttl = max(coalesce(var.ttl, 1), 1)    (only if it may be 0)
 */
function withAutomaticTtl(body: Body): Body {
  const ttl = valueIn(body, "ttl");
  if (ttl?.literal === 0) return withArgument(body, "ttl", constantValue(1));
  if (!ttl?.mayBeZero) return body;
  const atLeastOne = wrapExpression(withDefault(ttl, 1), (hcl) => `max(${hcl}, 1)`, false);
  return withArgument(body, "ttl", atLeastOne);
}

/**
 * v4 sent `flags` as a number, except for NAPTR records. v5 sends whatever type it is given.
 *
 *   flags = "0"        ->  flags = 0
 *   flags = var.flags  ->  flags = tonumber(var.flags)
 */
function withNumericFlags(data: Body, type: ArgumentValue): Body {
  const flags = valueIn(data, "flags");
  if (!flags || type.literal === "NAPTR") return data;
  if (flags.literal !== undefined) {
    const isDigits = /^\d+$/.test(textOf(flags.literal));
    return isDigits ? withArgument(data, "flags", constantValue(Number(flags.literal))) : data;
  }
  const asNumber = `tonumber(${hclWithoutCast(flags)})`;
  // A record of an unknown type may be a NAPTR record, whose flags are letters.
  const hcl = type.literal === undefined ? `try(${asNumber}, ${hclWithoutCast(flags)})` : asNumber;
  return withArgument(data, "flags", expressionValue(hcl, flags.mayBeNull));
}

/**
 * v4 sent 0 for each numeric field of `data` that was left out or null. For an SRV record:
 *
 *   data { priority = 10, port = 5060 }  ->  data = { priority = 10, port = 5060, weight = 0 }
 */
function withMissingNumbersAsZero(data: Body, type: ArgumentValue): Body {
  let result = data;
  for (const field of NUMERIC_DATA_FIELDS[textOf(type.literal)]?.split(" ") ?? []) {
    const value = valueIn(data, field);
    if (!value || value.mayBeNull) result = withArgument(result, field, withDefault(value, 0));
  }
  return result;
}

/**
 * The API repeats an SRV record's priority outside its `data`. Unless the block repeats it too, every Terraform plan
 * under v5 has an update.
 *
 *   data { priority = 10 }
 *   ->
 *   priority = 10                              (if `type` is "SRV")
 *   priority = var.type == "SRV" ? 10 : null   (if `type` is an expression)
 */
function withSrvPriorityAtTopLevel(body: Body, type: ArgumentValue): Body {
  const topLevelPriority = valueIn(body, "priority");
  const dataPriority = valueIn(nestedBlocksIn(body, "data").flatMap(unwrapBlock), "priority");
  const isOtherType = type.literal !== undefined && type.literal !== "SRV";
  const isAlreadySet = topLevelPriority && !topLevelPriority.mayBeNull;
  if (!dataPriority || isOtherType || isAlreadySet) return body;

  const forSrv = asOperand({ hcl: hclWithoutCast(dataPriority) });
  const forOtherTypes = topLevelPriority ? hclWithoutCast(topLevelPriority) : "null";
  const value = type.literal
    ? dataPriority
    : expressionValue(`${hclCompareWord(type, "SRV")} ? ${forSrv} : ${forOtherTypes}`, true);
  // `origin` keeps the argument in its place in the block.
  const origin = body.find(({ name }) => name === "priority")?.origin;
  return [...withoutParts(body, "priority"), { name: "priority", value, origin }];
}
