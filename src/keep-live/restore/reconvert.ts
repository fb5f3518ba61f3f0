// Another converter may break an argument, for example by keeping the iterator of a `dynamic` block that it removed. If
// the block's v4 text can be read, this pass of `tfmend fix` converts that one argument again. The block's other
// arguments stay.
//
//   origins = [{ address = origins.value.address }]
//   ->
//   origins = [for origins in var.origins : { address = origins.address }]
//
// A shape is an attribute's type in the provider's schema, and a term is HCL that is about to be written.
import { once } from "../../base/memoize.js";
import {
  ArgumentRules,
  convertBlock,
  META_ARGUMENTS,
  rewriteContextWithoutEffects,
} from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { BROKEN_LIST_PLACEHOLDER } from "../../editable/read-files.js";
import { renderTerm } from "../../editable/render.js";
import type { Term } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import { referencesInExpression } from "../../hcl/references.js";
import { type Expression, memberOf, withoutLayout } from "../../hcl/syntax.js";
import type { TypeSchema } from "../../provider/schema.js";
import { attributeShape, childShape, type Shape } from "../../provider/shape.js";
import type { KeepLiveContext } from "../context.js";
import { isRepeatedAlike, isUsableInModule, oldBlockOf } from "../old-configuration/previous-expression.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "conversions" | "findOldBlock">;

/** What a valid reference may start with, other than a resource's type. */
const GLOBAL_NAMES = ["var", "local", "data", "module", "each", "count", "self", "path", "terraform"];

export function reconvertBrokenArguments(context: Context): void {
  const { target, environments, conversions } = context;
  for (const [block, [blockInstance]] of environments.instancesByBlock()) {
    const schema = target.schemaOf(block.label(0));
    // A block that this run has converted from v4 has no broken arguments.
    if (!blockInstance || !schema || conversions.forNewBlock(block)?.isFullConversion) continue;
    const reconverted = once(() => convertOldBlock(context, block, blockInstance));

    for (const { name = "", value } of block.syntax.members) {
      if (META_ARGUMENTS.includes(name)) continue;
      const shape = attributeShape(schema.attributes, name);
      if (!isBroken(value, shape) && !wasSkipped(context, blockInstance, name, value)) continue;
      const term = reconverted()?.get(name);
      if (term) block.edit(setValue(block, [name], term) ?? []);
    }
  }
}

/** Converts a block's old text. Returns the arguments that are valid in today's block, by name, and edits nothing. */
export function convertOldBlock(
  context: Context,
  block: EditableBlock,
  blockInstance: BlockInstance,
): Map<string, Term> | undefined {
  const { configuration, target, conversions } = context;
  const oldBlock = oldBlockOf(context, blockInstance);
  const module = configuration.moduleAt(blockInstance.address.module);
  if (!oldBlock || !module || !isRepeatedAlike(oldBlock.syntax, block.syntax)) return undefined;

  const old = conversions.readOldBlock(module, oldBlock);
  const successor = block.label(0);
  const rules = new ArgumentRules(target.playbook.forType(old.type, successor), target.playbook.pack);
  const { attributes } = convertBlock(
    old,
    { rules, schema: target.schemaOf(successor), successor, isFullConversion: true },
    rewriteContextWithoutEffects(old, { successor, stored: blockInstance.instance?.attributes }),
  );
  // A "noted" term is a value together with the comments around it.
  const withoutComments = attributes.map(({ name, term }) => [name, term.kind === "noted" ? term.term : term] as const);
  return new Map(
    withoutComments.filter(([, term]) => isUsableInModule(context, module, renderTerm(term, ""), ["each", "count"])),
  );
}

/** The placeholder was put in when the file was read, in place of a list that tf-migrate left as invalid HCL. */
function isBroken(value: Expression, shape: Shape | undefined): boolean {
  if (value.text === BROKEN_LIST_PLACEHOLDER || usesMissingIterator(value.text)) return true;
  return shape !== undefined && !couldHaveShape(value, shape);
}

/**
 * Whether an expression has something like `origins.value`, outside any `dynamic` block or `for` that declares
 * `origins`.
 */
function usesMissingIterator(hcl: string): boolean {
  // This quick test saves parsing most expressions.
  if (!/\.(?:key|value)\b/.test(hcl.replace(/\beach\.\w+/g, ""))) return false;
  return referencesInExpression(hcl).some(({ steps: [first, second], isBound }) => {
    const isDeclared = isBound || GLOBAL_NAMES.includes(first.text);
    return !isDeclared && (second?.text === "key" || second?.text === "value");
  });
}

/**
 * Whether the literal parts of an expression fit a type. `["a"]` does not fit a list of objects, and `var.x` fits
 * anything.
 */
function couldHaveShape(value: Expression, shape: Shape): boolean {
  if (shape === "dynamic") return true;
  // The type is "string", "number" or "bool".
  if (typeof shape === "string") {
    const isCollection = /^[[{]/.test(value.text) && (value.elements ?? value.members) !== undefined;
    return !isCollection;
  }
  if (value.elements) return "list" in shape && value.elements.every((element) => couldHaveShape(element, shape.list));
  // A quoted string cannot be a list, a map or an object. Any other expression could be.
  if (!value.members) return !value.text.startsWith('"');
  return value.members.every((member) => {
    const expected = "list" in shape ? undefined : childShape(shape, member.name ?? "");
    return expected !== undefined && couldHaveShape(member.value, expected);
  });
}

/** Whether an argument still has its old text, such as `policies = var.ids`, although v5 wants objects there now. */
function wasSkipped(context: Context, blockInstance: BlockInstance, name: string, value: Expression): boolean {
  const { target } = context;
  const { instance, address } = blockInstance;
  const oldBlock = oldBlockOf(context, blockInstance);
  if (!oldBlock || !instance) return false;
  const hasOldText = withoutLayout(memberOf(oldBlock.syntax, name)?.value.text ?? "") === withoutLayout(value.text);
  if (!hasOldText) return false;

  // A shape has the key "object" wherever it contains an object, at any depth.
  const holdsObjects = (schema: TypeSchema | undefined): boolean =>
    JSON.stringify(schema?.attributes[name] ?? "").includes('"object"');
  const oldSchema = target.playbook.pack.releases?.oldSchemaOf(instance.type);
  const needsObjectsNow = !holdsObjects(oldSchema) && holdsObjects(target.schemaOf(address.type));
  // If the text has an object, the block in git's history was already converted.
  return needsObjectsNow && !value.text.includes("{");
}
