// A block of the old release, in the form that playbooks and a pack's logic rewrite.
import { isEmpty, type JsonObject } from "../base/json.js";
import { headerOf, isLoop, type Repetition, whereAny } from "./repetition.js";
import { around, computed, isNotNull, operand, orEmpty, type Value } from "./value.js";

/** The comments on the lines above something, with "" for an empty line, and the one after it. */
export interface Comments {
  readonly above?: readonly string[];
  readonly beside?: string | undefined;
}

interface Named {
  readonly name: string;
  readonly comments?: Comments | undefined;
  /** The index of the top-level part that it comes from, and whose place it takes. */
  readonly origin?: number | undefined;
}

export interface Argument extends Named {
  readonly value: Value;
}

/** A nested block. */
export interface NestedBlock extends Named {
  readonly body: Body;
  /** It stands once for each turn of these, the outermost first. */
  readonly repetitions?: readonly Repetition[] | undefined;
  /** Where such blocks become a list, the argument of theirs that orders it. */
  readonly sortedBy?: string | undefined;
  /** Where such blocks become one object, the first is taken. Otherwise there must be no second. */
  readonly isFirstTaken?: boolean | undefined;
  /** Where such blocks become one object and none stands, the HCL to take in place of null. */
  readonly otherwise?: string | undefined;
  /** It stands for a whole list of these items. Of such blocks, the last that stands is the attribute's value. */
  readonly wholeList?: readonly NestedBlock[] | undefined;
  /** Where such blocks become a map, the source of its key. */
  readonly key?: string | undefined;
  /** Where such blocks become plain values, its value. */
  readonly plain?: Value | undefined;
  /** No such blocks make an empty list, where they would otherwise make null. */
  readonly keepsEmpty?: boolean | undefined;
  /** It was no block, and may stand on one line. */
  readonly isShort?: boolean | undefined;
  /** The comments after its last part. */
  readonly closing?: readonly string[] | undefined;
}

export type BodyPart = Argument | NestedBlock;
export type Body = readonly BodyPart[];

/** One resource that a block becomes. Without `type`, it is the block's successor. */
export interface NewResource {
  readonly type?: string;
  /** What is added to the block's name. */
  readonly suffix?: string;
  readonly body: Body;
  /** The pattern of the old argument or block that it stands for, where it is only a part of the resource. */
  readonly source?: string;
  /** It has all that it needs, so no default is written into it. */
  readonly isComplete?: boolean;
  /** It exists only where this holds. */
  readonly condition?: string | undefined;
}

export interface RewriteContext {
  /** The type that succeeds the block. */
  readonly successor: string | undefined;
  /** A name for a loop's variable that hides nothing in the block. */
  readonly unusedName: (name: string) => string;
  /** What one of the block's objects holds in the state. */
  readonly stored: JsonObject | undefined;
  /** Tells the user of something that the new release cannot say. */
  readonly addNote: (message: string) => void;
  /** Leaves an edit to the user, without which the block does not mean what it meant. */
  readonly addTodo: (problem: string) => void;
  /** Declares a local value beside the block, and gives the reference to it. `name` follows the block's own. */
  readonly addLocal: (local: { name: string; comment: string; hcl: string }) => string;
  /** Declares a data source with one instance for each of the block's, and gives the reference to the block's own. */
  readonly addDataSource: (type: string, body: readonly Argument[]) => string;
  /** What an expression of the block's gives for each of its instances, as a list. For one instance, the expression. */
  readonly forEveryInstance: (hcl: string) => string;
}

/** Rewrites a block where data cannot say how. The playbook's `arguments` then apply to the successor's body. */
export type Rewrite = (body: Body, context: RewriteContext) => NewResource[];

export const isArgument = (part: BodyPart): part is Argument => "value" in part;
export const isNested = (part: BodyPart): part is NestedBlock => "body" in part;

export function argument(name: string, value: Value): Argument {
  return { name, value };
}

export function valueIn(body: Body, name: string): Value | undefined {
  const value = body.filter(isArgument).find((part) => part.name === name)?.value;
  return value?.literal === null ? undefined : value;
}

export function nestedIn(body: Body, name: string): NestedBlock[] {
  return body.filter(isNested).filter((part) => part.name === name);
}

export function without(body: Body, ...names: string[]): BodyPart[] {
  return body.filter(({ name }) => !names.includes(name));
}

/** A body without some parts, and a note for each that says anything. `why` is a sentence. */
export function leftOut(
  body: Body,
  names: readonly string[],
  note: RewriteContext["addNote"],
  why: string,
): BodyPart[] {
  for (const part of body.filter((one) => names.includes(one.name) && saysSomething(one)))
    note(`\`${part.name}\` is left out. ${why}`);
  return without(body, ...names);
}

export function saysSomething(part: BodyPart): boolean {
  return isNested(part) || part.value.literal === undefined || !isEmpty(part.value.literal);
}

/** The condition for an argument to have a value, or for a block to stand. Undefined where nothing speaks against that. */
export function whereGiven(part: BodyPart): string | undefined {
  if (isNested(part)) return whereAny(part.repetitions ?? []);
  return part.value.mayBeNull ? isNotNull(part.value) : undefined;
}

/** A body in which the blocks at a path, such as `config.origin_request`, have changed. */
export function changedAt(body: Body, pattern: string, change: (inner: Body) => Body): Body {
  const [name, ...rest] = pattern.split(".");
  const inside = (inner: Body): Body => (rest.length > 0 ? changedAt(inner, rest.join("."), change) : change(inner));
  return body.map((part) => (isNested(part) && part.name === name ? { ...part, body: inside(part.body) } : part));
}

/** A body in which an argument has another value. It keeps its place and its comments. */
export function withValue(body: Body, name: string, value: Value): BodyPart[] {
  if (!body.some((part) => part.name === name)) return [...body, argument(name, value)];
  return body.map((part) =>
    part.name === name ? { name, origin: part.origin, comments: part.comments, value } : part,
  );
}

/** A block for each element of a list: one by one where it is written out, and otherwise in a loop. */
export function forEachElement(list: Value, variable: string, make: (element: Value) => NestedBlock): NestedBlock[] {
  if (list.literal === null) return [];
  if (list.elements) return list.elements.map(make);
  const block = make(computed(variable));
  const loop = { names: variable, collection: orEmpty(list), isOverScalars: true };
  return [{ ...block, repetitions: [loop, ...(block.repetitions ?? [])] }];
}

/** A block from inside another, by itself: it stands as often as the two did together. */
export function takenOutOf(outer: NestedBlock, inner: NestedBlock): NestedBlock {
  return { ...inner, origin: outer.origin, repetitions: [...(outer.repetitions ?? []), ...(inner.repetitions ?? [])] };
}

/** The same block, only where a condition holds as well. */
export function onlyIf(block: NestedBlock, condition: string | undefined): NestedBlock {
  return condition === undefined ? block : { ...block, repetitions: [...(block.repetitions ?? []), { condition }] };
}

/** A value that is null unless a condition holds. */
export function onlyWhere(value: Value, condition: string): Value {
  const whereSet = value.mayBeNull ? `(${condition} ? ${isNotNull(value)} : false)` : condition;
  return { ...around(value, (hcl) => `${condition} ? ${operand({ hcl })} : null`, true), whereSet };
}

/** The parts of a block that stands at most once, as parts of the body around it. */
export function hoisted(block: NestedBlock): BodyPart[] {
  const inside = (value: Value, repetition: Repetition): Value => {
    if (value.literal === null) return value;
    if (isLoop(repetition)) return around(value, (hcl) => `one([${headerOf(repetition)} : ${hcl}])`, true);
    return onlyWhere(value, repetition.condition);
  };
  return block.body.map((part, index): BodyPart => {
    const above = [...(index === 0 ? (block.comments?.above ?? []) : []), ...(part.comments?.above ?? [])];
    const placed = { origin: block.origin, comments: { ...part.comments, above } };
    if (isNested(part)) return { ...takenOutOf(block, part), ...placed };
    return { ...part, ...placed, value: (block.repetitions ?? []).reduceRight(inside, part.value) };
  });
}

/** The comment on a value that comes from a state or a plan, and so does not follow the configuration's inputs. */
export const FROM_STATE = "# From the state";
