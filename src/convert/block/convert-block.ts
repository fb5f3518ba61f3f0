// Converts the body of one `resource`, `data` or `provider` block from the old provider (v4) to the target provider
// (v5).
//
//   value = var.ip
//   data { tag = "issue" }
//   ->
//   content = var.ip
//   ttl     = 1
//   data    = { tag = "issue" }
//
// A body is a list of parts, and a part is an argument or a nested block. The conversion has four steps:
//
//   1. The logic, a TypeScript function that the playbook names under `rewrite`, does what no rule can describe.
//   2. `applyRules` applies the playbook's rules: it renames arguments, and fills in the old defaults.
//   3. `bodyToAttributes` turns nested blocks into attributes.
//   4. `editsForAttributes` works out the edits to the text.
import { groupBy } from "../../base/group-by.js";
import {
  type Body,
  type BodyPart,
  isArgument,
  isNestedBlock,
  type NewResource,
  presenceCondition,
  removePartsWithNote,
  type RewriteContext,
} from "../../block-model/body.js";
import type { TextEdit } from "../../editable/edits.js";
import type { TypeSchema } from "../../provider/schema.js";
import { attributeShape, shapeOfPattern } from "../../provider/shape.js";
import { addDroppedNote, applyRules, type ApplyRulesContext } from "./apply-rules.js";
import type { ArgumentRules } from "./argument-rules.js";
import { type AttributeContext, type BodyLocation, bodyToAttributes, type NewAttribute } from "./body-to-attributes.js";
import type { OldBlock } from "./old-block.js";
import { nestedBlockShapes, readParts, type SourcePart } from "./read-body.js";
import { editsForAttributes } from "./write-attributes.js";

export interface ConvertBlockOptions {
  readonly rules: ArgumentRules;
  /** The target provider's schema of the block's new type. */
  readonly schema: TypeSchema | undefined;
  /** The block's type in the target provider. It is undefined if the block is only split into extra resources. */
  readonly successor: string | undefined;
  /** False if someone has converted the block already. Then only the parts that the schema refuses are converted. */
  readonly isFullConversion: boolean;
  /**
   * If true, the old defaults are not written out. In an override file, they would replace the values of the block that
   * is overridden.
   */
  readonly skipsDefaults?: boolean;
  /** Changes the successor's body after the logic and before the rules, so it sees the old argument names. */
  readonly adjustBody?: ((body: Body) => Body) | undefined;
  /** Parts to add that have the new names already, such as the Access policies that move into an application. */
  readonly addedParts?: Body | undefined;
}

/** A resource other than the successor that takes a part of a block, such as one `cloudflare_zone_setting`. */
export type ExtraResource = NewResource & { readonly type: string };

export interface ConvertBlockResult {
  /** The edits to the block's own body. */
  readonly edits: TextEdit[];
  /** The attributes that those edits write. */
  readonly attributes: readonly NewAttribute[];
  /** If set, the successor must exist only when this HCL is true, such as `var.smart_routing != null`. */
  readonly condition: string | undefined;
  readonly extraResources: readonly ExtraResource[];
  /** The dotted paths of the arguments and nested blocks that the schema has no place for, such as `data.proto`. */
  readonly unsupportedPatterns: readonly string[];
}

/** Works out the conversion of a block. The caller applies the edits, and declares the extra resources. */
export function convertBlock(
  old: OldBlock,
  options: ConvertBlockOptions,
  rewriteContext: RewriteContext,
): ConvertBlockResult {
  const { rules, schema, successor, isFullConversion } = options;
  const { unusedName, addNote } = rewriteContext;

  // A nested block that is also a block in the target provider keeps its syntax. Only its content may need edits.
  const isStillBlock = ({ part }: SourcePart): boolean =>
    isNestedBlock(part) && schema?.blocks.includes(part.name) === true;
  const needsConverting = (source: SourcePart): boolean =>
    !isStillBlock(source) && (isFullConversion || !fitsSchema(source.part, schema));
  const partsToConvert = old.sourceParts.filter(needsConverting);
  const newResources = rewriteWithLogic(partsToConvert, options, rewriteContext);

  // The logic returns the successor's body without a `type`, and each extra resource with one. A rule's `in` then sends
  // a part of that body to another resource. Every other part stays with the successor.
  const body = newResources.filter(({ type }) => type === undefined).flatMap((resource) => resource.body);
  const partsByType = groupBy(body, ({ name }) => rules.ruleFor(name)?.in ?? successor);

  // The logic sets `isComplete` if no default may be added to the body that it returns.
  const hasAllArguments = newResources.some(({ isComplete }) => isComplete);
  const fillsDefaults = isFullConversion && !options.skipsDefaults && !hasAllArguments;
  const rulesContext = { rules, unusedName, addNote, fillsDefaults, required: schema?.required ?? [] };
  const converted =
    successor === undefined ? [] : successorBody(partsByType.get(successor) ?? [], options, rulesContext);

  const unsupportedPatterns: string[] = [];
  const attributeContext: AttributeContext = {
    schema,
    unusedName,
    reportUnsupported: (pattern) => void unsupportedPatterns.push(pattern),
  };
  const topLevel: BodyLocation = { shapes: schema?.attributes, prefix: "" };
  const attributes = bodyToAttributes([...converted, ...(options.addedParts ?? [])], topLevel, attributeContext);

  const extraResources: ExtraResource[] = [];
  for (const [type, parts] of partsByType)
    if (type !== undefined && type !== successor) extraResources.push(splitOffResource(old, type, parts, rulesContext));
  extraResources.push(...newResources.filter(isExtraResource));

  const edits = editsForAttributes(old, partsToConvert, attributes);
  for (const keptBlock of old.sourceParts.filter(isStillBlock))
    edits.push(...editsInsideKeptBlock(old, keptBlock, topLevel, attributeContext));

  return {
    edits,
    attributes,
    condition: successorCondition(body, options),
    extraResources,
    unsupportedPatterns,
  };
}

/**
 * Whether the target provider takes a part as it is written. This checks the part's name and syntax, and not its value.
 * Without a schema, every argument is taken to fit, and no nested block is.
 */
export function fitsSchema(part: BodyPart, schema: TypeSchema | undefined): boolean {
  if (!schema) return isArgument(part);
  const shape = attributeShape(schema.attributes, part.name);
  if (shape === undefined || schema.readOnly.includes(part.name)) return false;
  return isArgument(part) || schema.blocks.includes(part.name);
}

/** Drops a `timeouts` block that the schema lacks, and runs the logic that the playbook names under `rewrite`. */
function rewriteWithLogic(
  sourceParts: readonly SourcePart[],
  { rules, schema, isFullConversion }: ConvertBlockOptions,
  rewriteContext: RewriteContext,
): NewResource[] {
  const parts = sourceParts.map(({ part }) => part);
  const namesToDrop = schema?.attributes.timeouts ? [] : ["timeouts"];
  const body = removePartsWithNote(
    parts,
    namesToDrop,
    rewriteContext.addNote,
    "The new provider has no time limits to set.",
  );
  // The block was converted before, and all its parts fit. The logic must not run, because it can add parts of its own.
  if (!isFullConversion && body.length === 0) return [{ body }];

  const rewrite = rules.logic.rewrite[rules.conversion.rewrite ?? ""];
  return rewrite?.(body, rewriteContext) ?? [{ body }];
}

function isExtraResource(resource: NewResource): resource is ExtraResource {
  return resource.type !== undefined;
}

/**
 * Applies the rules to the parts that stay with the successor. An argument with `drop: where-lacking` is left out if
 * this successor lacks the argument or has it as read-only. For example, a custom device profile takes `match`, and the
 * default profile does not.
 */
function successorBody(parts: Body, { schema, adjustBody }: ConvertBlockOptions, context: ApplyRulesContext): Body {
  const body: BodyPart[] = [];
  for (const part of applyRules(adjustBody ? adjustBody(parts) : parts, context)) {
    const rule = context.rules.ruleFor(part.name);
    const isDropped = rule?.drop === "where-lacking" && isArgument(part) && !fitsSchema(part, schema);
    if (isDropped) addDroppedNote(part, part.name, rule, context.addNote);
    else body.push(part);
  }
  return body;
}

/**
 * Builds the resource that a rule's `in` sends some parts to. It gets the block's `zone_id` or `account_id` too.
 *
 *   resource "cloudflare_argo" "main" { tiered_caching = "on" }
 *   ->
 *   resource "cloudflare_argo_tiered_caching" "main_tiered" { value = "on" }
 */
function splitOffResource(
  old: OldBlock,
  type: string,
  parts: readonly [BodyPart, ...BodyPart[]],
  context: ApplyRulesContext,
): ExtraResource {
  const [first] = parts;
  const scopeArguments = old.body.filter(({ name }) => name in context.rules.scopes);
  const body = [...scopeArguments, ...applyRules(parts, { ...context, fillsDefaults: false })];
  return { type, source: first.name, suffix: `_${first.name}`, condition: presenceCondition(first), body };
}

/**
 * Returns the HCL condition under which the successor must exist, if there is one. If a rule's `in` names the
 * successor, as the rule for `smart_routing` does, the successor represents that one part, and exists only if the part
 * is set.
 */
function successorCondition(body: Body, { rules, successor }: ConvertBlockOptions): string | undefined {
  if (successor === undefined) return undefined;
  const part = body.find(({ name }) => rules.ruleFor(name)?.in === successor);
  return part && presenceCondition(part);
}

/**
 * A nested block that is still a block in the target provider can contain blocks that have become attributes.
 *
 *   outer { inner { a = 1 } }
 *   ->
 *   outer { inner = { a = 1 } }
 *
 * `parent` is the location of the body that contains the kept block.
 */
function editsInsideKeptBlock(
  old: OldBlock,
  { part, node }: SourcePart,
  parent: BodyLocation,
  context: AttributeContext,
): TextEdit[] {
  // Only an argument's node has a `value`, and an argument contains no blocks.
  if ("value" in node) return [];
  const syntax = node.type === "dynamic" ? node.blocks.find(({ type }) => type === "content") : node;
  const shapes = nestedBlockShapes(parent.shapes && shapeOfPattern(parent.shapes, part.name));
  if (!syntax || !shapes) return [];

  const location: BodyLocation = { shapes, prefix: `${parent.prefix}${part.name}.` };
  // `readContext` has the old types of the top-level arguments, which don't apply inside a nested block.
  const innerParts = readParts(syntax, { ...old.readContext(), shapes: undefined });
  const innerBlocks = innerParts.filter((inner) => isNestedBlock(inner.part));
  const isStillBlock = (inner: SourcePart): boolean =>
    context.schema?.blocks.includes(location.prefix + inner.part.name) === true;

  const blocksToConvert = innerBlocks.filter((inner) => !isStillBlock(inner));
  const body = blocksToConvert.map((inner) => inner.part);
  const attributes = bodyToAttributes(body, location, context);
  return [
    ...editsForAttributes({ text: old.text, syntax }, blocksToConvert, attributes),
    ...innerBlocks.filter(isStillBlock).flatMap((inner) => editsInsideKeptBlock(old, inner, location, context)),
  ];
}
