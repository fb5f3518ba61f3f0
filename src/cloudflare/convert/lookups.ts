import {
  argument,
  type Body,
  changedAt,
  onlyIf,
  type Rewrite,
  valueIn,
  without,
  withValue,
} from "../../block-model/body.js";
import { computed, constant, derived, isNull, isWord, operand, uncast } from "../../block-model/value.js";

/** v5 finds a zone by its ID or by a filter, and refuses to be given both. */
export const zoneLookup: Rewrite = (body) => {
  const id = valueIn(body, "zone_id");
  if (!id) return [{ body }];
  const [name, account] = ["name", "account_id"].map((one) => valueIn(body, one));
  const others = without(body, "name", "account_id");
  if (!id.mayBeNull || !name) return [{ body: others }];
  const filter = [
    argument("name", name),
    ...(account ? [{ name: "account", body: [argument("id", account)], isShort: true }] : []),
  ];
  return [{ body: [...others, onlyIf({ name: "filter", body: filter, isShort: true }, isNull(id))] }];
};

/** The API takes the kind of match as a prefix of the name. `match` and `paused` are applied where the list is read. */
export const zonesLookup: Rewrite = (body) => {
  const forApi = (filter: Body): Body => {
    const [name, kind] = [valueIn(filter, "name"), valueIn(filter, "lookup_type")];
    const others = without(filter, "lookup_type", "match", "paused");
    if (!name || !kind || kind.literal === "exact") return others;
    const prefix = kind.literal === undefined ? `\${${isWord(kind, "contains")} ? "contains:" : ""}` : "contains:";
    const prefixed =
      typeof name.literal === "string" && kind.literal
        ? constant(prefix + name.literal)
        : derived(name, `"${prefix}\${${uncast(name)}}"`);
    return withValue(others, "name", prefixed);
  };
  return [{ body: changedAt(body, "filter", forApi) }];
};

/** v5 cannot filter records by their priority. So they are listed, and the one with that priority is read by its ID. */
export const recordLookup: Rewrite = (body, { addDataSource }) => {
  const [priority, zone, hostname, type, content] = ["priority", "zone_id", "hostname", "type", "content"].map((name) =>
    valueIn(body, name),
  );
  const hasPriority =
    type !== undefined && (type.literal === undefined || type.literal === "MX" || type.literal === "URI");
  if (!priority || !zone || !hostname || !hasPriority) return [{ body }];
  const filter = [
    argument("zone_id", zone),
    argument("name", computed(`{ exact = ${uncast(hostname)} }`)),
    argument("type", type),
    ...(content ? [argument("content", computed(`{ exact = ${uncast(content)} }`))] : []),
  ];
  const records = `${addDataSource("cloudflare_dns_records", filter)}.result`;
  const isMeant = `record.priority == ${operand(priority)} || length(${records}) == 1`;
  const id = computed(`[for record in ${records} : record.id if ${isMeant}][0]`);
  return [
    {
      body: [...without(body, "priority", "hostname", "type", "content"), argument("dns_record_id", id)],
      isComplete: true,
    },
  ];
};
