// A whole resource or data source can leave its module, as an output or as the input of another module. `tfmend fix`
// then adds the attributes that the old provider (v4) had and the target provider (v5) has changed. So the code that
// reads the value needs no edit, even if that code is in another configuration.
//
//   zone = data.cloudflare_zone.site
//   ->
//   zone = merge(data.cloudflare_zone.site, { account_id = data.cloudflare_zone.site.account.id })
import { groupBy } from "../../base/group-by.js";
import { asOperand } from "../../block-model/value.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { EditableModule } from "../../editable/editable-module.js";
import { indentAt, replaceSpan, type TextEdit } from "../../editable/edits.js";
import { Remarks } from "../../editable/remarks.js";
import { renderOnOneLine, renderTerm } from "../../editable/render.js";
import { mixedTerm, type Term, type TextTerm, textTerm } from "../../editable/term.js";
import type { Expression } from "../../hcl/syntax.js";
import { unusedNamePicker } from "../block/substitute.js";
import type { ConvertContext } from "../context.js";
import type { AttributeReplacements, BlockInModule, ReplacementFinder } from "./replacements/attribute-replacements.js";
import type { InstanceReference } from "./replacements/instance-reference.js";
import { createReplacementFinder } from "./replacements/replacement-finder.js";
import { InstanceTracer } from "./tracing/instance-tracer.js";
import {
  elementOf,
  type SymbolicCollection,
  type SymbolicInstance,
  type SymbolicValue,
} from "./tracing/symbolic-value.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/** The arguments of a `module` block that are not inputs of the module. */
const MODULE_META_ARGUMENTS = ["source", "version", "providers", "depends_on", "count", "for_each"];

/** An expression in an `output` or `module` block whose value leaves the module. */
interface OutgoingExpression extends BlockInModule {
  readonly expression: Expression;
  /** Which resource instances the expression holds: one instance, a collection of them, or undefined for none. */
  readonly value: SymbolicValue;
}

interface RestoreContext {
  /** The module that the value leaves. */
  readonly module: EditableModule;
  /** Whether the receiver of the value may read this attribute. No other attribute is restored. */
  readonly mayBeRead: (attribute: string) => boolean;
  /** Returns what the playbook and the schemas say about the changed attributes of an instance's block. */
  readonly replacementsOf: ReplacementFinder;
  /** Returns a name for a loop variable that the block does not use yet. */
  readonly unusedName: (name: string) => string;
}

export function restoreAttributesAtModuleBoundaries(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target } = inputs;
  const remarks = new Remarks();
  const replacementsOf = createReplacementFinder({ ...inputs, remarks });
  const tracer = new InstanceTracer(configuration, (type) => target.isOwnType(type));

  // All expressions are traced before the first edit, because the tracer must read the blocks as they were.
  const outgoing = configuration.modules.flatMap((module) => traceOutgoingExpressions(tracer, module));
  for (const expressionsOfBlock of groupBy(outgoing, ({ block }) => block).values()) {
    const [{ module, block }] = expressionsOfBlock;
    const mayBeRead = (attribute: string): boolean => receiverMayRead(configuration, { module, block }, attribute);
    const context: RestoreContext = { module, mayBeRead, replacementsOf, unusedName: unusedNamePicker(block.text) };
    const edits: TextEdit[] = [];
    for (const { expression, value } of expressionsOfBlock) {
      const term = withOldAttributes(context, expression.text, value);
      if (term) edits.push(replaceSpan(expression, renderTerm(term, indentAt(block.text, expression.start))));
    }
    block.edit(edits);
  }
  return remarks;
}

function traceOutgoingExpressions(tracer: InstanceTracer, module: EditableModule): OutgoingExpression[] {
  return [...module.blocks("output"), ...module.blocks("module")].flatMap((block) =>
    outgoingExpressionsIn(block).map((expression) => {
      const value = tracer.evaluate(module, block, expression.text);
      return { module, block, expression, value };
    }),
  );
}

function outgoingExpressionsIn(block: EditableBlock): Expression[] {
  const isOutgoing = (name = ""): boolean =>
    block.type === "output" ? name === "value" : !MODULE_META_ARGUMENTS.includes(name);
  return block.syntax.members.filter(({ name }) => isOutgoing(name)).flatMap(({ value }) => leavesOf(value));
}

/** Returns `a`, `b` and `c` for `{ x = a, y = [b, c] }`, so that each of them is rewritten by itself. */
function leavesOf(expression: Expression): Expression[] {
  const parts = expression.members?.map((member) => member.value) ?? expression.elements;
  return parts ? parts.flatMap(leavesOf) : [expression];
}

/**
 * Whether the code that gets a value from this `module` or `output` block may read an attribute. A called module may
 * read the attributes whose names are in its files. Anyone may read an output, so all attributes count there.
 */
function receiverMayRead(
  configuration: EditableConfiguration,
  { module, block }: BlockInModule,
  attribute: string,
): boolean {
  const callee = block.type === "module" ? configuration.calleeOf(module, block.label(0)) : undefined;
  if (!callee) return true;
  return callee.files.some((file) => containsWord(file.text, attribute));
}

/**
 * Returns an expression that adds the old attributes to each instance in `hcl`, or undefined if there are none to add.
 * The result is a term, which is HCL that has not been laid out in lines yet.
 */
function withOldAttributes(context: RestoreContext, hcl: string, value: SymbolicValue): Term | undefined {
  if (value?.kind === "instance") return restoreInstance(context, hcl, value);
  if (value?.kind === "collection") return restoreCollection(context, hcl, value);
  return undefined;
}

/**
 * Restores the attributes of a single instance. `one`, `try`, `lookup` and a conditional can return null, which `merge`
 * would turn into an object. For such an expression, this returns:
 *
 *   one([for item in [HCL] : merge(item, { ... }) if item != null])
 */
function restoreInstance(context: RestoreContext, hcl: string, instance: SymbolicInstance): Term | undefined {
  const mayBeNull = /^(?:one|try|lookup)\(|\?/.test(hcl);
  if (!mayBeNull) return mergeOldAttributes(context, hcl, instance);
  const item = context.unusedName("item");
  const merged = mergeOldAttributes(context, item, instance);
  return merged && mixedTerm(`one([for ${item} in [${hcl}] : `, merged, ` if ${item} != null])`);
}

/** Returns a `for` expression such as `{ for key, item in HCL : key => merge(item, { ... }) }`. */
function restoreCollection(context: RestoreContext, hcl: string, collection: SymbolicCollection): Term | undefined {
  const key = context.unusedName("key");
  const item = context.unusedName("item");
  // A loop inside this one gets `key_` and `item_`.
  const innerContext: RestoreContext = { ...context, unusedName: (name) => `${context.unusedName(name)}_` };
  const element = withOldAttributes(innerContext, item, elementOf(collection, key));
  if (!element) return undefined;

  if (collection.isMap) return mixedTerm(`{ for ${key}, ${item} in ${asOperand({ hcl })} : ${key} => `, element, " }");
  const loopVariables = containsWord(renderOnOneLine(element), key) ? `${key}, ${item}` : item;
  return mixedTerm(`[for ${loopVariables} in ${asOperand({ hcl })} : `, element, "]");
}

/**
 * Returns `merge(SELF, { ... })`, in which `self` is the HCL of the instance. Returns undefined if there is nothing to
 * add.
 */
function mergeOldAttributes(context: RestoreContext, self: string, instance: SymbolicInstance): Term | undefined {
  const replacements = context.replacementsOf(instance);
  // Attributes are added only when the instance leaves the module that declares it. `old` is set only if this run
  // converted the whole block, so a later run does not add the attributes again.
  if (instance.module !== context.module || !replacements.old) return undefined;

  const reference: InstanceReference = { self, key: instance.key, fromModule: context.module };
  const attributes = replacements.changedAttributes.filter(
    (attribute) => context.mayBeRead(attribute) && !instance.mergedAttributes.includes(attribute),
  );
  const members: (readonly [name: TextTerm, value: Term])[] = [];
  for (const attribute of attributes) {
    const hcl = oldAttributeHcl(replacements, attribute, reference);
    if (hcl !== undefined) members.push([textTerm(attribute), textTerm(hcl)]);
  }
  return members.length > 0 ? mixedTerm(`merge(${self}, `, { kind: "object", members }, ")") : undefined;
}

/** Returns HCL for an attribute that has a replacement or a new name, and undefined for any other. */
function oldAttributeHcl(
  replacements: AttributeReplacements,
  attribute: string,
  instance: InstanceReference,
): string | undefined {
  if (replacements.replacementOf(attribute)) return replacements.expressionFor(attribute, instance);

  // The attribute is converted as a path of one step. That step is not in any text, so its offsets don't matter.
  const path = replacements.convertPath([{ kind: "name", text: attribute, start: 0, end: 0 }]);
  const isRenamed = path.hcl !== "" && path.hcl !== `.${attribute}`;
  if (!isRenamed) return undefined;
  // "kept" means that only the name has changed. "unwrapped" means that a list of one object is now that object, and
  // `[*]` makes it a list again.
  if (path.kind === "kept") return `${instance.self}${path.hcl}`;
  if (path.kind === "unwrapped") return `${instance.self}${path.hcl}[*]`;
  return undefined;
}

function containsWord(hcl: string, word: string): boolean {
  return new RegExp(String.raw`\b${word}\b`).test(hcl);
}
