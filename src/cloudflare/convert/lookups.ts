import {
  argument,
  type Body,
  constant,
  derived,
  isNested,
  onlyIf,
  operand,
  type Rewrite,
  valueIn,
  without,
} from "../../playbook/body.js";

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
  return [{ body: [...others, onlyIf({ name: "filter", body: filter, isShort: true }, `${operand(id)} == null`)] }];
};

/** The API takes the kind of match as a prefix of the name. `match` and `paused` are applied where the list is read. */
export const zonesLookup: Rewrite = (body) => {
  const forApi = (filter: Body): Body => {
    const [name, kind] = [valueIn(filter, "name"), valueIn(filter, "lookup_type")];
    const others = without(filter, "lookup_type", "match", "paused");
    if (!name || !kind || kind.literal === "exact") return others;
    const prefix = kind.literal === undefined ? `\${${operand(kind)} == "contains" ? "contains:" : ""}` : "contains:";
    const prefixed =
      typeof name.literal === "string" && kind.literal
        ? constant(prefix + name.literal)
        : derived(name, `"${prefix}\${${name.hcl}}"`);
    return others.map((part) => (part.name === "name" ? { name: "name", notes: part.notes, value: prefixed } : part));
  };
  return [{ body: body.map((part) => (isNested(part) ? { ...part, body: forApi(part.body) } : part)) }];
};
