// The body of a block, in the form in which `tfmend fix` rewrites it for the target provider: a list of parts, each an
// argument or a nested block. `ttl = 1` with `data { port = 5060 }` is, in short:
//
//   [{ name: "ttl", value: 1 }, { name: "data", body: [{ name: "port", value: 5060 }] }]
//
// A rewrite leaves nested blocks as blocks. src/convert later turns them into an object, a list or a map, as the target
// provider's schema requires: `data = { port = 5060 }`. The examples in this file show that final HCL.
import { isEmpty, type JsonObject } from "../base/json.js";
import { atLeastOnceCondition, forClauseOf, isLoop, type Repetition } from "./repetition.js";
import { type ArgumentValue, asOperand, emptyIfNull, expressionValue, hclIsNotNull, wrapExpression } from "./value.js";

/** The comments that belong to an argument or a block. */
export interface Comments {
  /** The lines above it, with "" for an empty line. */
  readonly above?: readonly string[];
  /** The comment at the end of its line. */
  readonly beside?: string | undefined;
}

interface BodyPartBase {
  readonly name: string;
  readonly comments?: Comments | undefined;
  /**
   * The index, in the old block, of the top-level part that this part comes from. The new part is written in the same
   * place.
   */
  readonly origin?: number | undefined;
}

export interface Argument extends BodyPartBase {
  readonly value: ArgumentValue;
}

/** A nested block. Most of its optional fields say how the blocks of one name are combined into one attribute. */
export interface NestedBlock extends BodyPartBase {
  readonly body: Body;
  /**
   * The loops and conditions around the block, the outermost first. A `dynamic` block has at least one. Without any,
   * the block appears exactly once.
   */
  readonly repetitions?: readonly Repetition[] | undefined;
  /** If the blocks become a list, this is the argument that they are sorted by, such as `precedence`. */
  readonly sortedBy?: string | undefined;
  /** If the blocks become one object, true means that the first is used. Otherwise there must be only one. */
  readonly isFirstTaken?: boolean | undefined;
  /** If the blocks become one object and none of them appears, this HCL is used in place of null. */
  readonly fallbackHcl?: string | undefined;
  /**
   * If set, the block represents a whole list with these items, not one item. Of several such blocks, the last that
   * appears is the attribute's value.
   */
  readonly wholeList?: readonly NestedBlock[] | undefined;
  /** If the blocks become a map, this is the block's key as HCL. */
  readonly key?: string | undefined;
  /** If set, the block becomes this value and not an object: `ips { ip = "192.0.2.1" }` becomes `"192.0.2.1"`. */
  readonly plainValue?: ArgumentValue | undefined;
  /** If true and none of the blocks appears, the attribute is an empty list and not null. */
  readonly keepsEmpty?: boolean | undefined;
  /** If true, the object may be written on one line. Otherwise it gets a line for each member, as the block had. */
  readonly mayBeOneLine?: boolean | undefined;
  /** The comment lines between the block's last part and its closing brace. */
  readonly closingComments?: readonly string[] | undefined;
}

export type BodyPart = Argument | NestedBlock;
export type Body = readonly BodyPart[];

/** One of the resources that an old block becomes. */
export interface NewResource {
  /** The resource's type. If it is missing, the type is the old type's successor. */
  readonly type?: string;
  /** What is added to the old block's name: `_polish` turns `main` into `main_polish`. */
  readonly suffix?: string;
  readonly body: Body;
  /**
   * If the resource replaces only one argument or nested block, this is the dotted name of that part, such as
   * `settings.polish`.
   */
  readonly source?: string;
  /** If true, the body is final, and the playbook's defaults are not added to it. */
  readonly isComplete?: boolean;
  /** An HCL condition. If there is one, the resource gets `count = CONDITION ? 1 : 0`. */
  readonly condition?: string | undefined;
}

/** What a rewrite can read and do besides changing the block's body. */
export interface RewriteContext {
  /** The type that replaces the block's type, such as `cloudflare_dns_record` for a `cloudflare_record`. */
  readonly successor: string | undefined;
  /** Returns a name like `name` for a loop variable, which hides no name that the block uses. */
  readonly unusedName: (name: string) => string;
  /** The attributes of the block's first state entry, or undefined if none is available. */
  readonly stored: JsonObject | undefined;
  /** Tells the user about something that the target provider cannot express. */
  readonly addNote: (message: string) => void;
  /** Leaves an edit to the user. Until the edit is made, the block does not mean what it meant before. */
  readonly addTodo: (problem: string) => void;
  /**
   * Declares a local value after the block, and returns the reference to it. In the block `site`, the name `seconds`
   * returns `local.site_seconds`.
   */
  readonly addLocal: (local: { name: string; comment: string; hcl: string }) => string;
  /**
   * Declares a data source with the block's `count` or `for_each`. Returns the reference by which each instance of the
   * block reads its own, such as `data.TYPE.NAME[each.key]`.
   */
  readonly addDataSource: (type: string, body: readonly Argument[]) => string;
  /**
   * Returns HCL for the list of an expression's values in all instances of the block, for use outside the block. For a
   * block with one instance, it returns the expression itself.
   */
  readonly forEveryInstance: (hcl: string) => string;
}

/**
 * A function that a playbook names, as in `rewrite: dns-record`, for a conversion that its rules cannot express.
 * Returns the resources that the old block becomes, which is usually one: `[{ body }]`. The rules under the playbook's
 * `arguments` are applied afterwards, to the successor's body.
 */
export type Rewrite = (body: Body, context: RewriteContext) => NewResource[];

/**
 * The comment on a value that was copied from a state or a Terraform plan, and so does not follow the module's inputs.
 */
export const FROM_STATE_COMMENT = "# From the state";

export const isArgument = (part: BodyPart): part is Argument => "value" in part;
export const isNestedBlock = (part: BodyPart): part is NestedBlock => "body" in part;

export function argument(name: string, value: ArgumentValue): Argument {
  return { name, value };
}

/** Returns the value of the argument with this name, or undefined if it is missing or is written as `null`. */
export function valueIn(body: Body, name: string): ArgumentValue | undefined {
  const value = body.filter(isArgument).find((part) => part.name === name)?.value;
  return value?.literal === null ? undefined : value;
}

/** Returns the nested blocks with this name. */
export function nestedBlocksIn(body: Body, name: string): NestedBlock[] {
  return body.filter(isNestedBlock).filter((part) => part.name === name);
}

/** Returns the body without the arguments and nested blocks that have these names. */
export function withoutParts(body: Body, ...names: string[]): BodyPart[] {
  return body.filter(({ name }) => !names.includes(name));
}

/**
 * Removes the parts with these names, and adds a note for each that is not empty. `reason` is a whole sentence.
 *
 *   minify { css = "on" }  ->  (removed)    Note: `minify` is left out. Cloudflare has retired that setting.
 */
export function removePartsWithNote(
  body: Body,
  names: readonly string[],
  addNote: RewriteContext["addNote"],
  reason: string,
): BodyPart[] {
  const lostParts = body.filter((part) => names.includes(part.name) && isNonEmptyPart(part));
  for (const part of lostParts) addNote(`\`${part.name}\` is left out. ${reason}`);
  return withoutParts(body, ...names);
}

/** Returns false for an argument that is written as `null`, `""`, `[]` or `{}`, and true for every other part. */
export function isNonEmptyPart(part: BodyPart): boolean {
  return isNestedBlock(part) || part.value.literal === undefined || !isEmpty(part.value.literal);
}

/**
 * Returns the HCL condition under which an argument has a value or a nested block appears. Returns undefined if the
 * configuration shows no way for the part to be absent.
 *
 *   smart_routing = var.routing              ->  var.routing != null    (if it may be null)
 *   dynamic "rule" { for_each = var.rules }  ->  length(var.rules) > 0
 */
export function presenceCondition(part: BodyPart): string | undefined {
  if (isNestedBlock(part)) return atLeastOnceCondition(part.repetitions ?? []);
  return part.value.mayBeNull ? hclIsNotNull(part.value) : undefined;
}

/**
 * Applies `change` to the body of every nested block at a pattern, which is block names joined by dots. For
 * `config.origin_request`:
 *
 *   config { origin_request { BODY } }  ->  config { origin_request { change(BODY) } }
 */
export function changeBlocksAt(body: Body, pattern: string, change: (blockBody: Body) => Body): Body {
  const [name, ...deeperNames] = pattern.split(".");
  return body.map((part) => {
    if (!isNestedBlock(part) || part.name !== name) return part;
    if (deeperNames.length === 0) return { ...part, body: change(part.body) };
    return { ...part, body: changeBlocksAt(part.body, deeperNames.join("."), change) };
  });
}

/**
 * Sets an argument. An existing one keeps its place and its comments, and a new one goes to the end.
 *
 *   ttl = 0 # automatic  ->  ttl = 1 # automatic
 */
export function withArgument(body: Body, name: string, value: ArgumentValue): BodyPart[] {
  if (!body.some((part) => part.name === name)) return [...body, argument(name, value)];
  return body.map((part) =>
    part.name === name ? { name, origin: part.origin, comments: part.comments, value } : part,
  );
}

/**
 * Makes a block for each element of a list. A list that is not written out gets one block inside a loop.
 *
 *   ["a", "b"]  ->  [{ cron = "a" }, { cron = "b" }]
 *   var.crons   ->  [for item in var.crons : { cron = item }]
 */
export function blockPerElement(
  list: ArgumentValue,
  loopVariable: string,
  makeBlock: (element: ArgumentValue) => NestedBlock,
): NestedBlock[] {
  if (list.literal === null) return [];
  if (list.elements) return list.elements.map(makeBlock);
  const block = makeBlock(expressionValue(loopVariable));
  const loop: Repetition = { names: loopVariable, collection: emptyIfNull(list), isOverScalars: true };
  return [{ ...block, repetitions: [loop, ...(block.repetitions ?? [])] }];
}

/**
 * Moves `inner` out of the block around it. `inner` gets the loops and conditions of `outer`, and so appears as often
 * as before.
 *
 *   dynamic "outer" { for_each = var.items, content { inner { ... } } }
 *   ->
 *   inner = [for item in var.items : { ... }]
 */
export function moveOutOf(outer: NestedBlock, inner: NestedBlock): NestedBlock {
  return { ...inner, origin: outer.origin, repetitions: [...(outer.repetitions ?? []), ...(inner.repetitions ?? [])] };
}

/**
 * Makes a block appear only if an HCL condition is true. Without a condition, the block is returned as it is.
 *
 *   filter { ... }  ->  filter = var.on ? { ... } : null
 */
export function blockOnlyIf(block: NestedBlock, condition: string | undefined): NestedBlock {
  return condition === undefined ? block : { ...block, repetitions: [...(block.repetitions ?? []), { condition }] };
}

/**
 * Makes a value null unless an HCL condition is true.
 *
 *   var.domains  ->  var.on ? var.domains : null
 */
export function valueOnlyIf(value: ArgumentValue, condition: string): ArgumentValue {
  // `&&` would evaluate both sides, and the value may fail to evaluate if the condition is false.
  const notNullTest = value.mayBeNull ? `(${condition} ? ${hclIsNotNull(value)} : false)` : condition;
  return { ...wrapExpression(value, (hcl) => `${condition} ? ${asOperand({ hcl })} : null`, true), notNullTest };
}

/**
 * Returns the parts of a block that appears at most once, as parts of the body around it. If the block is `dynamic`,
 * each argument is null whenever the block would not have appeared.
 *
 *   settings { polish = "off" }  ->  polish = "off"
 *
 *   dynamic "settings" { for_each = var.on ? [1] : [], content { polish = "off" } }
 *   ->
 *   polish = var.on ? "off" : null
 */
export function unwrapBlock(block: NestedBlock): BodyPart[] {
  return block.body.map((part, index): BodyPart => {
    // The comments above the block go above its first part.
    const aboveBlock = index === 0 ? (block.comments?.above ?? []) : [];
    const above = [...aboveBlock, ...(part.comments?.above ?? [])];
    const placement = { origin: block.origin, comments: { ...part.comments, above } };
    if (isNestedBlock(part)) return { ...moveOutOf(block, part), ...placement };
    return { ...part, ...placement, value: (block.repetitions ?? []).reduceRight(valueInsideRepetition, part.value) };
  });
}

/**
 * Returns the value that an argument has inside a condition, or inside a loop that runs at most once.
 *
 *   item.port, for item in var.origins  ->  one([for item in var.origins : item.port])
 */
function valueInsideRepetition(value: ArgumentValue, repetition: Repetition): ArgumentValue {
  if (value.literal === null) return value;
  if (isLoop(repetition)) return wrapExpression(value, (hcl) => `one([${forClauseOf(repetition)} : ${hcl}])`, true);
  return valueOnlyIf(value, repetition.condition);
}
