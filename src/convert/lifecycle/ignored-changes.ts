// Converts one path in `ignore_changes` for the target provider (v5), so that the path covers exactly what it covered
// before. For a DNS record:
//
//   ignore_changes = [value]
//   ->
//   ignore_changes = [content]
//
// If the new path covered more, Terraform would ignore the user's own edits. If it covered less, an apply would
// overwrite what something else manages. If no new path is exact, the result covers less, and has `isExact: false`.
import { isWithinPatterns } from "../../base/json.js";
import { nestedBlocksIn } from "../../block-model/body.js";
import { nameOfStep, type ReferenceStep } from "../../hcl/ast.js";
import { referencesInExpression } from "../../hcl/references.js";
import { stringOf } from "../../hcl/syntax.js";
import type { TypeSchema } from "../../provider/schema.js";
import type { ArgumentRules } from "../block/argument-rules.js";
import type { OldBlock } from "../block/old-block.js";
import { convertAttributePath, type ConvertedPath } from "../references/attribute-path.js";

/** One element of `ignore_changes`. */
export interface IgnoredPath {
  /** The path as it is written, such as `settings[0].ssl`. */
  readonly hcl: string;
  /** The names and indexes of the path, such as `settings`, `[0]` and `ssl`. */
  readonly steps: readonly ReferenceStep[];
  /** The path without its indexes, such as `settings.ssl`. */
  readonly pattern: string;
}

/**
 * One of the resources that a block becomes. The successor is the block itself, with its new type. An extra resource is
 * a new block that takes over one part of the old block, such as one zone setting.
 */
export interface ResultingResource {
  readonly schema: TypeSchema | undefined;
  /** For an extra resource, the old pattern of the part that it takes, such as `settings.ssl`. */
  readonly sourcePattern?: string | undefined;
  /** For an extra resource, the attributes that contain that part now, such as `value`. */
  readonly contentAttributes?: readonly string[];
}

/** The paths that one old path becomes in one resource. */
export interface ConvertedPaths {
  readonly paths: readonly string[];
  /** False if they cover less than the old path did. */
  readonly isExact: boolean;
}

export interface IgnoreChangesContext {
  readonly old: OldBlock;
  /** The playbook's rules for the block's arguments, such as `value: { to: content }`. */
  readonly rules: ArgumentRules;
  /** False if someone may have converted the paths already. */
  readonly isFullConversion: boolean;
  /** Every path in the block's `ignore_changes`. */
  readonly ignoredPaths: readonly IgnoredPath[];
  /** The attributes that have gained items from other blocks, such as an Access application's `policies`. */
  readonly attributesWithChildren: readonly string[];
}

/** The resource has nothing that the old path must cover, so leaving the path out loses nothing. */
export const NO_PATH_NEEDED: ConvertedPaths = { paths: [], isExact: true };
/** The resource has something that the old path covered, but no new path covers just that. */
const NO_PATH_POSSIBLE: ConvertedPaths = { paths: [], isExact: false };

/** Parses an element of `ignore_changes`, which may be in quotes. */
export function parseIgnoredPath(written: string): IgnoredPath {
  const hcl = stringOf(written) ?? written;
  const steps = referencesInExpression(hcl)[0]?.steps ?? [];
  return { hcl, steps, pattern: steps.flatMap((step) => nameOfStep(step) ?? []).join(".") };
}

/**
 * Converts a path for an extra resource. `settings[0].ssl` becomes `value` in the `cloudflare_zone_setting` for `ssl`,
 * and nothing in those for the other settings.
 */
export function convertPathForExtraResource(
  path: IgnoredPath,
  resource: ResultingResource,
  context: IgnoreChangesContext,
): ConvertedPaths {
  const { sourcePattern, contentAttributes = [] } = resource;
  // A scope argument such as `zone_id` is copied to every resource, so its path applies to each of them.
  if (sourcePattern === undefined || path.pattern in context.rules.scopes) return convertPath(path, resource, context);

  const coversWholeResource = isWithinPatterns(sourcePattern, [path.pattern]);
  if (coversWholeResource) return { paths: contentAttributes, isExact: true };
  const isInsideResource = isWithinPatterns(path.pattern, [sourcePattern]);
  return isInsideResource ? convertPath(path, resource, context) : NO_PATH_NEEDED;
}

/** Gives a path the names that it has in the resource's schema. */
export function convertPath(
  path: IgnoredPath,
  { schema }: ResultingResource,
  context: IgnoreChangesContext,
): ConvertedPaths {
  const { old, rules, isFullConversion, attributesWithChildren } = context;
  const convertedPath = convertAttributePath(path.steps, {
    rules,
    // The old provider's attribute types are passed only if the path is known to have the old names.
    oldAttributes: isFullConversion ? old.shapes : undefined,
    targetAttributes: schema?.attributes,
  });
  if (convertedPath.kind === "lost") {
    // "lost" means that the target provider lacks the attribute. That does no harm if a rule drops the argument, if the
    // block was converted earlier, or if the block does not set the argument. Otherwise its value may be in another
    // attribute now.
    const isHarmless = Boolean(convertedPath.rule?.drop) || !isFullConversion || !isSetInBlock(path, old);
    return isHarmless ? NO_PATH_NEEDED : NO_PATH_POSSIBLE;
  }

  // `convertedPath.hcl` starts with a dot, and replaces only the first `stepCount` steps of the path.
  const remainingSteps = path.hcl.slice(path.steps[convertedPath.stepCount - 1]?.end ?? 0);
  const newPath = convertedPath.hcl.slice(1) + remainingSteps;
  const [topAttribute = ""] = /^[\w-]+/.exec(newPath) ?? [];
  // A configuration cannot set a read-only attribute, so there is no change to ignore.
  if (schema?.readOnly.includes(topAttribute)) return NO_PATH_NEEDED;

  // A map that stays a map keeps its keys, so a path that ends at one key, such as `secrets["S"]`, is still exact.
  const isKeyOfMap = convertedPath.rule?.isMap === true && path.steps.length === convertedPath.stepCount + 1;
  if (isKeyOfMap) return { paths: [newPath], isExact: true };

  // "reshaped" means that the value has another form now, such as a map for a list. The remaining steps don't fit that
  // form.
  const leadsIntoOtherForm = convertedPath.kind === "reshaped" && remainingSteps !== "";
  if (!newPath || leadsIntoOtherForm) return NO_PATH_POSSIBLE;

  const wouldCoverMore = attributesWithChildren.includes(topAttribute) || sharesAttribute(convertedPath, context);
  return wouldCoverMore ? pathsForMapKeys(convertedPath, old) : { paths: [newPath], isExact: true };
}

function isSetInBlock({ steps: [first] }: IgnoredPath, old: OldBlock): boolean {
  return old.body.some(({ name }) => name === first?.text);
}

/**
 * Whether another part of the block goes into the same new attribute, and is not ignored. For example, a Worker's
 * `secret_text_binding` and `kv_namespace_binding` both go into `bindings`.
 */
function sharesAttribute(
  { pattern, rule }: ConvertedPath,
  { old, rules, ignoredPaths }: IgnoreChangesContext,
): boolean {
  const blockNames = pattern.split(".");
  const name = blockNames.pop() ?? "";
  const prefix = pattern.slice(0, -name.length);
  let siblings = old.body;
  for (const blockName of blockNames) siblings = nestedBlocksIn(siblings, blockName).flatMap((block) => block.body);

  const newName = rule?.to ?? name;
  const ignoredPatterns = ignoredPaths.map((ignored) => ignored.pattern);
  return siblings.some((sibling) => {
    const siblingPattern = prefix + sibling.name;
    const hasSameNewName = (rules.ruleFor(siblingPattern)?.to ?? sibling.name) === newName;
    return sibling.name !== name && hasSameNewName && !isWithinPatterns(siblingPattern, ignoredPatterns);
  });
}

/**
 * Returns the paths for a part that shares its new attribute with other parts. If the part is a map, the keys that are
 * written out can still be ignored one by one. Any other part gets no path. With `secrets = { S = "t" }`:
 *
 *   deployment_configs[0].production[0].secrets
 *   ->
 *   deployment_configs.production.env_vars["S"]
 */
function pathsForMapKeys({ pattern, rule, hcl }: ConvertedPath, old: OldBlock): ConvertedPaths {
  const members = rule?.isMap ? old.valueAt(pattern)?.members : undefined;
  const keys = (members ?? []).map(([key]) => stringOf(key) ?? key);
  // A computed key, such as `(var.name)`, cannot be written in `ignore_changes`.
  const plainKeys = keys.filter((key) => /^[\w-]+$/.test(key));
  return { paths: plainKeys.map((key) => `${hcl.slice(1)}["${key}"]`), isExact: false };
}
