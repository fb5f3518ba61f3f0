import { PARENT_ARGUMENTS } from "./recipes.js";

const KEYS = ["0", "1"];

/** The account or the zone of one instance. Each sample has its own, which tells whose an object is. */
export function scopeId(scope, number, instance = "") {
  return `${scope === "zone_id" ? "20e" : "acc"}${String(number).padStart(28, "0")}${instance}`;
}

export const tagOf = (number) => `s${number}x`;

/** The files of a sample, by their paths. Every name in them starts with its tag. */
export function writeSample(sample, number, tag = tagOf(number)) {
  const writing = { sample, number, tag, variables: [] };
  const { resource, beside = "", module } = sample.parent ? familyOf(writing) : { resource: resourceOf(writing) };
  const declared = (isGivenByCall) => writing.variables.map((variable) => declare(variable, isGivenByCall)).join("");
  if (module) return { [`${tag}.tf`]: declared(false) + beside + resource, [`${tag}/main.tf`]: module };
  if (!sample.isInModule) return { [`${tag}.tf`]: declared(false) + beside + resource };

  const inputs = writing.variables.map(({ name, value }) => `${name} = ${value}`);
  return {
    [`${tag}.tf`]: block(`module "${tag}"`, [`source = "./${tag}"`, ...inputs]),
    [`${tag}/main.tf`]: declared(true) + beside + resource,
  };
}

function block(header, lines) {
  const inside = lines.flatMap((line) => line.trimEnd().split("\n")).map((line) => `  ${line}\n`);
  return `${header} {\n${inside.join("")}}\n\n`;
}

function declare({ name, type, value }, isGivenByCall) {
  return block(`variable "${name}"`, [
    ...(type ? [`type = ${type}`] : []),
    ...(isGivenByCall ? [] : [`default = ${value}`]),
  ]);
}

function addVariable({ tag, variables }, stem, type, value) {
  const taken = variables.filter((variable) => variable.stem === stem).length;
  const name = `${tag}_${stem}${taken > 0 ? `_${taken + 1}` : ""}`;
  variables.push({ stem, name, type, value });
  return `var.${name}`;
}

/** `lines` come before the sample's own arguments. `shared` says that all instances lie in one account. */
function resourceOf(writing, { repetition = writing.sample.repetition, lines = () => [], shared = false } = {}) {
  const { sample, number, tag } = writing;
  const key = { count: "${count.index}", for_each: "${each.key}", single: "0" }[repetition] ?? "0";
  const scopes = [...new Set([sample.scope, ...sample.moreScopes].filter(Boolean))];
  const loop = { members: [], index: 0, isRepeated: repetition === "count" || repetition === "for_each" };
  loop.element = repetition === "count" ? `var.${tag}_instances[count.index]` : "each.value";
  const body = bodyOf(sample.body, loop, writing);
  const isMap = repetition === "for_each";
  const instances = loop.isRepeated && collectionOf(writing, "instances", loop, { count: 2, isMap, isTyped: true });
  return block(`resource "${sample.type}" "${tag}"`, [
    ...(instances ? [isMap ? `for_each = ${instances}` : `count = length(${instances})`] : []),
    ...lines(),
    ...scopes.map((scope) => `${scope} = "${scopeId(scope, number, shared ? "0" : key)}"`),
    ...body,
  ]);
}

function bodyOf(body, loop, writing) {
  return body.flatMap((part) =>
    part.body ? nestedOf(part, loop, writing) : `${part.name} = ${expressionOf(part, loop, writing)}`,
  );
}

function nestedOf({ name, form, count, isTyped, body }, outer, writing) {
  if (form === "static")
    return KEYS.slice(0, count).map((_, index) => block(name, bodyOf(body, count > 1 ? { index } : outer, writing)));
  if (form === "switched") {
    const isOn = addVariable(writing, `has_${name}`, "bool", count > 0);
    return block(`dynamic "${name}"`, [
      `for_each = ${isOn} ? [1] : []`,
      block("content", bodyOf(body, outer, writing)),
    ]);
  }
  const loop = { members: [], index: 0, isRepeated: true, element: `${name}.value` };
  const content = block("content", bodyOf(body, loop, writing));
  const collection = collectionOf(writing, name, loop, { count, isTyped, isMap: form === "dynamic over a map" });
  return block(`dynamic "${name}"`, [`for_each = ${collection}`, content]);
}

/** A variable with one object for each element, which holds the arguments that were written as "element". */
function collectionOf(writing, stem, { members }, { count, isMap, isTyped }) {
  const objects = KEYS.slice(0, count).map(
    (_, index) =>
      `{ ${members.map(({ name, part }) => `${name} = ${hcl(valueOf(part, index, writing))}`).join(", ")} }`,
  );
  const attributes = members.map(({ name, part }) => {
    const type = typeOf(part.type);
    return `${name} = ${part.isNeeded ? type : `optional(${type})`}`;
  });
  const type = isTyped ? `${isMap ? "map" : "list"}(object({ ${attributes.join(", ")} }))` : undefined;
  const value = isMap
    ? `{ ${objects.map((one, at) => `"${KEYS[at]}" = ${one}`).join(", ")} }`
    : `[${objects.join(", ")}]`;
  return addVariable(writing, stem, type, value);
}

/** An object without an account or a zone is known by the tag in its name. */
function valueOf({ name, values }, index, { sample, tag }) {
  const isOwnName = !sample.scope && name === "name";
  return isOwnName ? `${tag}_${index}` : values[index];
}

function expressionOf(part, loop, writing) {
  const { name, type, form, isGivenAsSet } = part;
  const value = valueOf(part, loop.index, writing);
  if (form === "element" && loop.isRepeated) {
    const member = `${name}${loop.members.some((other) => other.name === name) ? loop.members.length : ""}`;
    loop.members.push({ name: member, part });
    return `${loop.element}.${member}`;
  }
  if (form === "quoted") return otherSpelling(value);
  if (form === "variable")
    return addVariable(writing, name, typeOf(isGivenAsSet ? ["set", type[1]] : type), hcl(value));
  if (form === "untyped variable") return addVariable(writing, name, undefined, otherSpelling(value));
  if (form !== "map of strings") return hcl(value);
  const map = addVariable(writing, name, "map(string)", value === null ? "{}" : `{ ${name} = ${hcl(value)} }`);
  return part.isNeeded ? `${map}["${name}"]` : `lookup(${map}, "${name}", null)`;
}

/** What Terraform converts to the same value: "true" for true, "80" for 80, and 80 for "80". */
function otherSpelling(value) {
  if (typeof value === "boolean" || typeof value === "number") return `"${value}"`;
  return typeof value === "string" && String(Number(value)) === value ? value : hcl(value);
}

function hcl(value) {
  if (Array.isArray(value)) return `[${value.map(hcl).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, item]) => `"${key}" = ${hcl(item)}`)
    .join(", ")} }`;
}

function typeOf(type) {
  if (typeof type === "string") return type;
  const [kind, inner] = type;
  if (kind !== "object") return `${kind}(${typeOf(inner)})`;
  return `object({ ${Object.entries(inner)
    .map(([name, own]) => `${name} = ${typeOf(own)}`)
    .join(", ")} })`;
}

/** For each way to link a child: how its parent is repeated, how it is, and the key of its parent. */
const LINKS = {
  "same keys": ['for_each = toset(["0", "1"])', 'for_each = toset(["0", "1"])', "each.key"],
  "for_each over the parent": ['for_each = toset(["0", "1"])', "for_each = PARENT", "each.key"],
  "one of the keys": ['for_each = toset(["0", "1"])', 'for_each = toset(["1"])', "each.key"],
  "one instance": ["count = 2", undefined, "1"],
  "key as text": ["count = 2", "for_each = { for index in [1] : index => index }", "each.key"],
};

/** Two parents, and a child for one or both. The parents may be the instances of a module. */
function familyOf(writing) {
  const { sample, number, tag } = writing;
  const { type, link, attribute, linkedBy, isByName, isInModule, takesOne } = sample.parent;
  // A single parent takes a child with two instances.
  const hasOneParent = sample.repetition !== "single" && !takesOne;
  const [ofParent, ofChild, key] = hasOneParent ? [] : LINKS[linkedBy];
  const ownKey = ofParent && (ofParent.startsWith("count") ? "count.index" : "each.key");
  const nameFor = (expression) => (expression ? `"parent_\${${expression}}"` : '"parent"');
  const address = isInModule ? `module.${tag}` : `${type}.${tag}_parent`;

  const parent = (repetition, name) =>
    block(`resource "${type}" "${tag}_parent"`, [
      ...[repetition ?? []].flat(),
      `${sample.scope} = "${scopeId(sample.scope, number, "0")}"`,
      `name = ${name}`,
      ...Object.entries(PARENT_ARGUMENTS[type](sample.parent)).map(([one, value]) => `${one} = ${hcl(value)}`),
    ]);
  const instance = ofChild?.includes("PARENT") ? "each.value" : `${address}${key ? `[${key}]` : ""}`;
  const named = isByName && !isInModule ? [`${link} = ${nameFor(key)}`, `depends_on = [${address}]`] : undefined;
  const lines = () => [
    ...[ofChild?.replace("PARENT", address) ?? []].flat(),
    ...(named ?? [`${link} = ${instance}.${attribute}`]),
  ];
  const resource = resourceOf(writing, {
    repetition: hasOneParent ? sample.repetition : "linked",
    lines,
    shared: true,
  });
  if (!isInModule) return { resource, beside: parent(ofParent, nameFor(ownKey)) };

  const output = block(`output "${attribute}"`, [`value = ${type}.${tag}_parent.${attribute}`]);
  return {
    resource,
    beside: block(`module "${tag}"`, [...[ofParent ?? []].flat(), `source = "./${tag}"`, `name = ${nameFor(ownKey)}`]),
    module: block('variable "name"', ["type = string"]) + parent(undefined, "var.name") + output,
  };
}
