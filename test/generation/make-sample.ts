// A sample is one resource block as data: what it sets, and how each value is written. `write-sample.ts` makes HCL of it.
import { examplesFor } from "./example-values.js";
import { recipeFor } from "./recipes.js";

const SCOPES = ["account_id", "zone_id"];
const SCALAR_FORMS = ["literal", "literal", "quoted", "variable", "untyped variable", "map of strings", "element"];
const COLLECTION_FORMS = ["literal", "literal", "variable", "untyped variable", "element"];
/**
 * Most faults lie in a false or a 0 that v4 did not send, and in what it sent for an argument that was left out. So some
 * samples are "zeros", with most switches and numbers set so, and some are "bare", with most blocks and few arguments.
 */
const STYLES = ["mixed", "mixed", "mixed", "mixed", "zeros", "bare"];
const LINKS = ["same keys", "for_each over the parent", "one of the keys", "one instance", "key as text"];

/** `name` is the one to write, and `type` the first name of the same type, which the recipes use. */
export function makeSample({ type, name, fields }, random) {
  const recipe = recipeFor(type, random);
  const scopes = fields.filter((field) => SCOPES.includes(field.name));
  const making = { type, recipe, random, style: random.pick(STYLES) };
  const own = fields.filter((field) => !scopes.includes(field) && field.name !== recipe.parent?.link);
  return {
    type: name,
    scope: recipe.scope ?? (scopes.find(({ isRequired }) => isRequired) ?? random.pick(scopes))?.name,
    moreScopes: scopes.filter(({ isRequired }) => isRequired).map((field) => field.name),
    repetition: random.pick(["single", "single", "count", "for_each"]),
    isInModule: random.chance(0.2),
    parent: recipe.parent && {
      ...recipe.parent,
      linkedBy: random.pick(LINKS),
      isByName: recipe.parent.attribute === "name" && random.chance(0.5),
      isInModule: random.chance(0.2),
    },
    body: makeBody(own, "", making),
  };
}

function makeBody(fields, prefix, making) {
  const { recipe, random } = making;
  const chosen = recipe.oneOf.map((patterns) => ({ patterns, winner: random.pick(patterns) }));
  const isNeeded = ({ pattern, isRequired }) =>
    isRequired ||
    recipe.always.includes(pattern) ||
    (pattern in recipe.set && !recipe.optional.includes(pattern)) ||
    chosen.some(({ winner }) => winner === pattern);
  const isAllowed = ({ name, pattern }) =>
    !recipe.never.includes(pattern) &&
    !chosen.some(({ patterns }) => patterns.includes(pattern)) &&
    (recipe.only[prefix]?.includes(name) ?? true);

  const optional = fields.filter((field) => !isNeeded(field) && isAllowed(field));
  // About four of the optional parts, however many there are.
  const share = Math.min(0.6, 4 / optional.length);
  const given = fields.filter(isNeeded);
  for (const field of optional) {
    const conflicts = given.some((other) => field.conflicts.includes(other.name));
    if (!conflicts && random.chance(chanceOf(field, share, making.style))) given.push(field);
  }
  // v4 crashes on many a block that sets nothing.
  const needsOne = prefix !== "" && !recipe.mayBeEmpty.includes(prefix) && !given.some(isNeeded);
  if (needsOne && given.length === 0) given.push(...optional.slice(0, 1));
  return given.map((field, index) => {
    const make = field.fields ? makeBlock : makeArgument;
    return make({ ...field, isNeeded: isNeeded(field) || (needsOne && index === 0) }, making);
  });
}

function chanceOf({ fields, type }, usual, style) {
  if (style === "mixed") return usual;
  return fields || (style === "zeros" && ["bool", "number"].includes(type)) ? 0.85 : 0.05;
}

/** It has two values, for the two elements or instances around it. Any form but "element" writes the first. */
function makeArgument(field, making) {
  const { name, type, pattern, isNeeded } = field;
  const { random, recipe } = making;
  const isDistinct = recipe.distinct.includes(pattern);
  const valueOrNull = () => (!isNeeded && random.chance(0.25) ? null : makeValue(field, type, making));
  const values = [valueOrNull(), valueOrNull()];
  for (let tries = 0; isDistinct && values[0] === values[1] && tries < 20; tries++) values[1] = valueOrNull();
  const form = isDistinct ? "element" : random.pick(typeof type === "string" ? SCALAR_FORMS : COLLECTION_FORMS);
  return { name, type, values, form, isNeeded, isDistinct, isGivenAsSet: type[0] === "list" && random.chance(0.2) };
}

function makeValue(field, type, making) {
  const { random, recipe } = making;
  if (typeof type === "string") {
    const examples = recipe.set[field.pattern] ?? examplesFor(making.type, field, type);
    const zero = making.style === "zeros" ? examples.find((one) => one === false || one === 0) : undefined;
    return zero ?? random.pick(examples);
  }
  const [kind, inner] = type;
  if (kind === "object") {
    const member = ([name, own]) => [name, makeValue({ pattern: `${field.pattern}.${name}` }, own, making)];
    return Object.fromEntries(Object.entries(inner).map(member));
  }
  const size = random.pick(field.isNeeded ? [1, 2] : [0, 1, 2, 2]);
  const items = Array.from({ length: size }, () => makeValue(field, inner, making));
  if (kind === "map") return Object.fromEntries(items.map((item, at) => [keyFor(field, at), item]));
  // "*" stands for all, and so stands alone.
  return items.includes("*") ? ["*"] : [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

function keyFor({ pattern }, index) {
  return pattern.endsWith("action_parameters.rules")
    ? String(index + 1).repeat(32)
    : `${pattern.split(".").at(-1)}_${index}`;
}

function makeBlock({ name, pattern, fields, isNeeded, isSingle }, making) {
  const { random, recipe } = making;
  const most = isSingle || recipe.isSingle(pattern) ? 1 : 2;
  const form = random.pick(["static", "static", "dynamic", "dynamic over a map", "switched"]);
  const least = isNeeded || form === "static" ? 1 : 0;
  const count = Math.max(least, Math.min(random.pick([0, 1, 1, 2]), form === "switched" ? 1 : most));
  return { name, form, count, isNeeded, isTyped: random.chance(0.5), body: makeBody(fields, pattern, making) };
}
