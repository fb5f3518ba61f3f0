// Converts one path in `ignore_changes`, so that it covers exactly what it covered before.
//
//   ignore_changes = [value]
//   ->
//   ignore_changes = [content]
//
// If it covered more, Terraform would ignore the user's own edits. If it covered less, an apply would overwrite what
// something else manages. If no path is exact, the result covers less, and says so.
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
  readonly steps: readonly ReferenceStep[];
  /** The path without its indexes, such as `settings.ssl`. */
  readonly pattern: string;
}

/** One of the resources that a block becomes: its successor, or an extra resource that takes a part of it. */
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
  readonly rules: ArgumentRules;
  /** False if someone may have converted the paths already. */
  readonly isFullConversion: boolean;
  /** Every path in the block's `ignore_changes`. */
  readonly ignoredPaths: readonly IgnoredPath[];
  /** The attributes that have gained items from other blocks, such as an Access application's `policies`. */
  readonly attributesWithChildren: readonly string[];
}

export const NO_PATH_NEEDED: ConvertedPaths = { paths: [], isExact: true };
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
  // Every resource gets a copy of a scope argument such as `zone_id`.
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
  const followed = convertAttributePath(path.steps, {
    rules,
    oldAttributes: isFullConversion ? old.shapes : undefined,
    targetAttributes: schema?.attributes,
  });
  if (followed.kind === "lost") {
    // An attribute that the target provider lacks cannot change, if the block does not set it or a rule drops it.
    const isHarmless = Boolean(followed.rule?.drop) || !isFullConversion || !isSetInBlock(path, old);
    return isHarmless ? NO_PATH_NEEDED : NO_PATH_POSSIBLE;
  }

  // `followed.hcl` starts with a dot, and replaces only the first steps of the path.
  const remainingSteps = path.hcl.slice(path.steps[followed.stepCount - 1]?.end ?? 0);
  const newPath = followed.hcl.slice(1) + remainingSteps;
  const [topAttribute = ""] = /^[\w-]+/.exec(newPath) ?? [];
  if (schema?.readOnly.includes(topAttribute)) return NO_PATH_NEEDED;

  const isKeyOfMap = followed.rule?.isMap === true && path.steps.length === followed.stepCount + 1;
  if (isKeyOfMap) return { paths: [newPath], isExact: true };

  const leadsIntoOtherForm = followed.kind === "reshaped" && remainingSteps !== "";
  if (!newPath || leadsIntoOtherForm) return NO_PATH_POSSIBLE;

  const wouldCoverMore = attributesWithChildren.includes(topAttribute) || sharesAttribute(followed, context);
  return wouldCoverMore ? pathsForMapKeys(followed, old) : { paths: [newPath], isExact: true };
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
 * If a map shares its new attribute with other parts, the keys that are written out can still be ignored one by one.
 * With `secrets = { S = "t" }`:
 *
 *   deployment_configs[0].production[0].secrets
 *   ->
 *   deployment_configs.production.env_vars["S"]
 */
function pathsForMapKeys({ pattern, rule, hcl }: ConvertedPath, old: OldBlock): ConvertedPaths {
  const members = rule?.isMap ? old.valueAt(pattern)?.members : undefined;
  const keys = (members ?? []).map(([key]) => stringOf(key) ?? key);
  const plainKeys = keys.filter((key) => /^[\w-]+$/.test(key));
  return { paths: plainKeys.map((key) => `${hcl.slice(1)}["${key}"]`), isExact: false };
}
