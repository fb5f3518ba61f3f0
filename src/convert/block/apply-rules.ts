import { isObject, type Json, valueAt } from "../../base/json.js";
import {
  argument,
  type Argument,
  type Body,
  type BodyPart,
  forEachElement,
  hoisted,
  isArgument,
  isNested,
  type NestedBlock,
  type RewriteContext,
  saysSomething,
  valueIn,
  without,
} from "../../block-model/body.js";
import {
  computed,
  constant,
  derived,
  nullIfEmpty,
  nullInPlaceOf,
  operand,
  orEmpty,
  uncast,
  type Value,
  withDefault,
} from "../../block-model/value.js";
import { render } from "../../editable/render.js";
import { text } from "../../editable/term.js";
import { hclKey, hclValue } from "../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import { limitByKind, limited } from "./by-kind.js";
import { Rules } from "./rules.js";
import { substitute } from "./substitute.js";

export interface Applying extends Pick<RewriteContext, "unusedName" | "addNote"> {
  readonly rules: Rules;
  /** False for a block that someone has converted in part, whose missing arguments are as they want them. */
  readonly fillsDefaults: boolean;
  /** The patterns that the new release requires. */
  readonly required: readonly string[];
  /** The resource's own body, while the rules are applied to a block inside it. */
  readonly outermost?: Body;
}

/** A body under the new release's names, with its values in their new forms. `prefix` is its old pattern and a dot. */
export function applyRules(body: Body, applying: Applying, prefix = ""): BodyPart[] {
  const { rules, fillsDefaults } = applying;
  const isGiven = (name: string): boolean => body.some((part) => part.name === name);
  const missing = rules
    .inside(prefix)
    .flatMap(([name, { default: usual }]) =>
      fillsDefaults && usual !== undefined && !isGiven(name) ? [argument(name, constant(usual))] : [],
    );
  return [...withoutUnsent(body, applying, prefix), ...missing].flatMap((part) => {
    const pattern = prefix + part.name;
    const rule = rules.at(pattern) ?? {};
    const isSet = body.includes(part) && saysSomething(part);
    if (rule.drop === true) noteDropped(part, pattern, rule, applying.addNote);
    if (rule.drop === true || rule.drop === "used-up") return [];
    const limit = limitByKind(rule, (name) => kindOf(name, body, applying, prefix));
    if (isSet && limit) applying.addNote(`\`${pattern}\` is left out ${limit.why}, since it does not apply then.`);
    if (limit?.condition === false) return [];
    if (isSet && rule.note) applying.addNote(`\`${pattern}\`: ${rule.note}`);
    const parts = isArgument(part)
      ? convertArgument(part, rule, prefix, applying)
      : [convertNested(part, rule, pattern, { outermost: body, ...applying })];
    return parts.flatMap((one) => moved(limited(one, limit), rule.to));
  });
}

/** What was sent for the argument that tells the kind. It stands in the same block, or else in the resource itself. */
function kindOf(name: string, body: Body, { rules, outermost = body }: Applying, prefix: string): Value {
  const beside = valueIn(body, name);
  const given = beside ?? valueIn(outermost, name);
  const usual = rules.at(beside ? prefix + name : name)?.default;
  return usual === undefined ? (given ?? constant(null)) : withDefault(given, usual);
}

export function noteDropped(
  part: BodyPart,
  pattern: string,
  rule: ArgumentRule,
  note: RewriteContext["addNote"],
): void {
  if (saysSomething(part))
    note(`\`${pattern}\` is left out. ${rule.because ?? "The new provider has no place for it."}`);
}

/** Without the blocks that follow one which is certain to stand, where the old release sent only the first. */
function withoutUnsent(body: Body, { rules, addNote: note }: Applying, prefix: string): Body {
  return body.filter((part, index) => {
    const isCertain = (other: BodyPart): boolean =>
      other.name === part.name && isNested(other) && !other.repetitions?.length;
    const isUnsent = rules.at(prefix + part.name)?.takesFirst === true && body.slice(0, index).some(isCertain);
    if (isUnsent)
      note(`A second \`${prefix + part.name}\` block is left out. The previous provider sent only the first.`);
    return !isUnsent;
  });
}

function moved(part: BodyPart, to: string | undefined): BodyPart[] {
  if (to === undefined) return [part];
  if (to === ".") return isNested(part) ? hoisted(part) : [part];
  const [name = "", ...outer] = to.split(".").reverse();
  const wrap = (inner: BodyPart, holder: string): BodyPart => ({ name: holder, origin: part.origin, body: [inner] });
  return [outer.reduce(wrap, { ...part, name })];
}

function convertNested(block: NestedBlock, rule: ArgumentRule, pattern: string, applying: Applying): NestedBlock {
  const key = rule.keyedBy === undefined ? undefined : valueIn(block.body, rule.keyedBy);
  const rest = key ? without(block.body, rule.keyedBy ?? "") : block.body;
  const body = [...constantsOf(rule), ...applyRules(rest, applying, `${pattern}.`)];
  const plain = rule.pick === undefined ? block.plain : valueIn(body, rule.pick);
  return {
    ...block,
    body,
    plain,
    key: key ? keyOf(key) : block.key,
    keepsEmpty: rule.keepsEmpty ?? block.keepsEmpty,
    isFirstTaken: rule.takesFirst,
    otherwise: isObject(rule.default) ? hclValue(rule.default) : undefined,
  };
}

function constantsOf(rule: ArgumentRule): Argument[] {
  return Object.entries(rule.with ?? {}).map(([name, value]) => argument(name, constant(value)));
}

/** A value as the key of an object. */
export function keyOf(key: Value): string {
  const [hcl, literal] = [uncast(key), key.literal];
  if (typeof literal === "string") return hclKey(literal);
  return hcl.startsWith('"') && operand({ hcl }) === hcl ? hcl : `(${hcl})`;
}

function convertArgument(part: Argument, rule: ArgumentRule, prefix: string, applying: Applying): BodyPart[] {
  if (Object.keys(rule).length === 0) return [part];
  const isRequired = applying.required.includes(prefix + (rule.to ?? part.name));
  const value = convertValue(asSent(part.value, rule, isRequired), rule, applying);
  if (rule.wrap === undefined || value.literal === null) return [value === part.value ? part : { ...part, value }];
  const blocks = wrapped({ ...part, value }, rule, rule.wrap, applying);
  // The comments stay with the argument, and so does a list that is empty. An empty map is the same as none.
  const [first, ...others] = blocks;
  if (first) return [{ ...first, comments: part.comments }, ...others];
  return rule.isMap ? [] : [part];
}

/** What the old release sent for a value. */
function asSent(given: Value, { omits, default: usual }: ArgumentRule, isRequired: boolean): Value {
  if (Array.isArray(omits)) return nullIfEmpty(given);
  const value = omits === undefined ? given : nullInPlaceOf(given, omits);
  if (usual === undefined) return value;
  // Terraform refuses null for a required argument, so a null that nothing announces cannot pass there unseen.
  return isRequired && !value.mayBeNull ? value : withDefault(value, usual);
}

function convertValue(value: Value, rule: ArgumentRule, { rules, unusedName: fresh }: Applying): Value {
  if (value.literal === null) return value;
  if (rule.logic !== undefined) return rules.logic.value[rule.logic]?.(value) ?? value;
  if (rule.values) return lookedUp(value, rule.values);
  if (rule.expression !== undefined) return derived(value, substitute(rule.expression, { value: uncast(value) }));
  if (rule.each === undefined) return value;
  const each = (hcl: string): string => substitute(rule.each ?? "", { value: hcl });
  if (value.members)
    return computed(
      render(
        { kind: "object", members: value.members.map(([key, item]) => [text(key), text(each(uncast(item)))]) },
        "  ",
      ),
    );
  const [key, item] = [fresh("key"), fresh("item")];
  return derived(value, `{ for ${key}, ${item} in ${operand(value)} : ${key} => ${each(item)} }`);
}

function lookedUp(value: Value, table: Readonly<Record<string, Json>>): Value {
  const { literal } = value;
  const known = typeof literal === "object" || literal === undefined ? undefined : valueAt(table, [String(literal)]);
  if (known !== undefined) return constant(known);
  const { true: yes, false: no } = table;
  if (yes !== undefined && no !== undefined)
    return derived(value, `${operand({ hcl: uncast(value) })} ? ${hclValue(yes)} : ${hclValue(no)}`);
  return derived(value, `lookup(${hclValue(table)}, ${uncast(value)}, null)`);
}

/** A block for each member of a list or a map. */
function wrapped(
  { name, value, origin }: Argument,
  rule: ArgumentRule,
  field: string,
  { unusedName: fresh }: Applying,
): NestedBlock[] {
  const block = (member: Value, key?: string): NestedBlock => {
    const body = [...constantsOf(rule), argument(field, member)];
    return { name, origin, body, key, isShort: true, keepsEmpty: rule.keepsEmpty };
  };
  if (!rule.isMap) return forEachElement(value, fresh("item"), (element) => block(element));
  if (value.members) return value.members.map(([key, member]) => block(member, key));
  const [key, item] = [fresh("key"), fresh("item")];
  return [
    {
      ...block(computed(item), `(${key})`),
      repetitions: [{ names: `${key}, ${item}`, collection: orEmpty(value, "{}") }],
    },
  ];
}
