// The rewrites that `tfmend fix` runs on the data sources `cloudflare_zone`, `cloudflare_zones` and
// `cloudflare_record`, which take their search terms differently in v5. playbooks/data-sources.yaml names them, and its
// `arguments` rules rename what is left. The examples show the result of both. A value has a `literal` only if it is a
// constant.
import {
  argument,
  blockOnlyIf,
  type Body,
  type BodyPart,
  changeBlocksAt,
  type Rewrite,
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
  hclIsNull,
  hclWithoutCast,
  nullSafeExpression,
} from "../../block-model/value.js";

/**
 * v5's `cloudflare_zone` finds a zone by its ID or by a filter, and refuses to be given both. So `name` and
 * `account_id` are removed if the block has a `zone_id`. If that ID may be null, they become a filter that applies only
 * then:
 *
 *   zone_id = var.zone_id
 *   name    = "example.com"
 *   ->
 *   zone_id = var.zone_id
 *   filter  = var.zone_id == null ? { name = "example.com" } : null
 */
export const zoneDataSource: Rewrite = (body) => {
  const zoneId = valueIn(body, "zone_id");
  if (!zoneId) return [{ body }];
  const name = valueIn(body, "name");
  const accountId = valueIn(body, "account_id");
  const otherParts = withoutParts(body, "name", "account_id");
  if (!zoneId.mayBeNull || !name) return [{ body: otherParts }];

  const filter: BodyPart[] = [argument("name", name)];
  if (accountId) filter.push({ name: "account", body: [argument("id", accountId)], mayBeOneLine: true });
  return [
    { body: [...otherParts, blockOnlyIf({ name: "filter", body: filter, mayBeOneLine: true }, hclIsNull(zoneId))] },
  ];
};

/**
 * v5's `cloudflare_zones` has no `lookup_type`, but the API takes the kind of match as a prefix of the name. `match`
 * and `paused` are removed here, and the playbook turns them into a filter in each reference to the list of zones.
 *
 *   filter { name = "example", lookup_type = "contains" }
 *   ->
 *   name = "contains:example"
 */
export const zonesDataSource: Rewrite = (body) => {
  const convertFilter = (filter: Body): Body => {
    const name = valueIn(filter, "name");
    const lookupType = valueIn(filter, "lookup_type");
    const otherParts = withoutParts(filter, "lookup_type", "match", "paused");
    if (!name || !lookupType || lookupType.literal === "exact") return otherParts;
    return withArgument(otherParts, "name", withContainsPrefix(name, lookupType));
  };
  return [{ body: changeBlocksAt(body, "filter", convertFilter) }];
};

/**
 * Returns a zone's name with the prefix that makes the API match a part of the name. If `lookupType` is a constant, it
 * is taken to be "contains", since the caller has dealt with "exact".
 *
 *   var.name, "contains"  ->  "contains:${var.name}"
 *   var.name, var.lookup  ->  "${var.lookup == "contains" ? "contains:" : ""}${var.name}"
 */
function withContainsPrefix(name: ArgumentValue, lookupType: ArgumentValue): ArgumentValue {
  const prefix =
    lookupType.literal === undefined ? `\${${hclCompareWord(lookupType, "contains")} ? "contains:" : ""}` : "contains:";
  if (typeof name.literal === "string" && lookupType.literal) return constantValue(prefix + name.literal);
  return nullSafeExpression(name, `"${prefix}\${${hclWithoutCast(name)}}"`);
}

/**
 * v5 cannot filter DNS records by priority, which v4 did for MX and URI records. So a second data source lists the
 * records, and the record with that priority is read by its ID. If only one record is listed, it is read whatever its
 * priority. RECORDS is the `result` of that `cloudflare_dns_records`:
 *
 *   hostname = "example.com"
 *   type     = "MX"
 *   priority = 10
 *   ->
 *   dns_record_id = [for record in RECORDS : record.id if record.priority == 10 || length(RECORDS) == 1][0]
 */
export const recordDataSource: Rewrite = (body, { addDataSource }) => {
  const priority = valueIn(body, "priority");
  const zoneId = valueIn(body, "zone_id");
  const hostname = valueIn(body, "hostname");
  const type = valueIn(body, "type");
  const content = valueIn(body, "content");
  if (!priority || !zoneId || !hostname || !type) return [{ body }];
  const typeMayHavePriority = type.literal === undefined || type.literal === "MX" || type.literal === "URI";
  if (!typeMayHavePriority) return [{ body }];

  const filter = [
    argument("zone_id", zoneId),
    argument("name", expressionValue(`{ exact = ${hclWithoutCast(hostname)} }`)),
    argument("type", type),
  ];
  if (content) filter.push(argument("content", expressionValue(`{ exact = ${hclWithoutCast(content)} }`)));
  const records = `${addDataSource("cloudflare_dns_records", filter)}.result`;
  const isMatch = `record.priority == ${asOperand(priority)} || length(${records}) == 1`;
  const recordId = expressionValue(`[for record in ${records} : record.id if ${isMatch}][0]`);
  const otherParts = withoutParts(body, "priority", "hostname", "type", "content");
  // `isComplete` keeps out the playbook's default for `type`, which would add a filter beside the ID.
  return [{ body: [...otherParts, argument("dns_record_id", recordId)], isComplete: true }];
};
