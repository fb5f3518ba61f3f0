// What both `fix` and `verify` know of the values in one change of a Terraform plan: which are read-only, secret or
// unordered, and which mean "not set". For example, `facts.meansUnset("", ["comment"])` is true, so `comment = ""`
// equals no comment.
//
// The facts come from the schema of the target provider (v5), from the type's playbook, which is written by hand, and
// from the catalog, which is generated from the provider's source code.
import { isDeepStrictEqual } from "node:util";
import {
  findValues,
  hasNonZeroValue,
  isEmpty,
  isObject,
  isWithinPatterns,
  type Json,
  type JsonObject,
  leafValues,
  matchesPattern,
  type Path,
  pathsOverlap,
} from "../base/json.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import { conditionHolds } from "../playbook/condition.js";
import { listsThatWereSets } from "../playbook/new-patterns.js";
import type { Playbook } from "../playbook/playbook.js";
import { pathsToMask } from "../playbook/secrets.js";
import type { TypeRequests } from "../provider/catalog.js";
import type { TypeSchema } from "../provider/schema.js";
import { childShape, findShapeProblems, type Shape } from "../provider/shape.js";
import type { Change } from "../terraform-plan/plan.js";
import { AttributeDefaults } from "./attribute-defaults.js";
import { wasSentByOldProvider } from "./fields-outside-schema.js";

/**
 * Names such as `modified_on` and `created_by`. A field with such a name counts as read-only if the schema lacks it.
 */
const BOOKKEEPING_NAME =
  /^(?:id|uid|uuid|etag|version|created|modified|updated|(?:last|time)_\w+|\w+_(?:at|on|by)|(?:created|modified)_time)$/;
const COSMETIC_ATTRIBUTES = ["comment", "description", "notes"];

/** What a schema has at a path. */
interface SchemaLocation {
  /** The path as the schema's own patterns spell it: without list indexes, and with `*` for each key of a map. */
  readonly pattern: string;
  /** The type of the value, or undefined if the schema has no such attribute. */
  readonly shape: Shape | undefined;
  /** The path ends at a key of a map or inside a dynamic value, so it names the user's data and not an attribute. */
  readonly isUserData: boolean;
}

/** The facts about one change's object. The methods take a path into that object, such as `["rules", 0, "action"]`. */
export class TypeFacts {
  readonly typePlaybook: TypePlaybook;
  /** What the catalog knows of the type's API requests, or undefined if it does not have the type. */
  readonly requests: TypeRequests | undefined;
  /** What it means to leave each attribute out. */
  readonly defaults: AttributeDefaults;

  constructor(
    /** The playbooks of all types. `typePlaybook` is the part for this change's type. */
    readonly playbook: Playbook,
    /** The target provider's schema for the type, or undefined if it is not known. */
    readonly schema: TypeSchema | undefined,
    readonly change: Change,
  ) {
    this.typePlaybook = playbook.forType(change.address.type);
    this.requests = playbook.pack.releases?.requestsOf(change.address.type);
    const object = change.action === "create" ? change.after : change.before;
    this.defaults = new AttributeDefaults(this.typePlaybook, this.requests, object);
  }

  /** Looks a path up in the schema. */
  locate(path: Path): SchemaLocation {
    const names: string[] = [];
    let shape: Shape | undefined = this.schema && { object: this.schema.attributes };
    let isUserData = false;
    for (const step of path) {
      const isMapKey: boolean = typeof shape === "object" && "map" in shape;
      if (typeof step === "string") names.push(isMapKey ? "*" : step);
      // A path can go on inside a string attribute that holds JSON, because the API returns that JSON as an object.
      isUserData = isMapKey || typeof shape === "string";
      if (typeof shape === "object") shape = childShape(shape, step);
    }
    return { pattern: names.join("."), shape, isUserData };
  }

  /** Returns whether only the API sets the value, as with `modified_on`. */
  isReadOnly(path: Path): boolean {
    const { pattern, shape } = this.locate(path);
    if (isWithinPatterns(pattern, this.schema?.readOnly)) return true;
    if (shape !== undefined) return false;
    // The schema lacks the field, as it may for a field of an API reply.
    return this.isReplyOnly(path) || isBookkeepingName(String(path.at(-1)));
  }

  /** Returns whether a configuration may set the value, and the provider fills it in otherwise. */
  isOptionalComputed(path: Path): boolean {
    return this.schema?.optionalComputed.includes(this.locate(path).pattern) ?? false;
  }

  /** Returns whether the provider may fill the value in. Any other value can only come from the configuration. */
  isComputed(path: Path): boolean {
    return this.isReadOnly(path) || this.isOptionalComputed(path);
  }

  /** Returns whether a list's order means nothing: it is a set in either provider, or the playbook says so. */
  isUnordered(path: Path): boolean {
    const { pattern } = this.locate(path);
    const oldSets = listsThatWereSets(this.playbook)(this.change.address.type);
    if (this.isSet(path)) return true;
    return [...(this.typePlaybook.unordered ?? []), ...oldSets].some((unordered) => matchesPattern(unordered, pattern));
  }

  /**
   * Returns whether the target's schema has the collection type `set` here. Terraform itself then ignores the order.
   */
  isSet(path: Path): boolean {
    return this.schema?.sets.includes(this.locate(path).pattern) ?? false;
  }

  /** Returns whether the attribute is only text for people to read, such as `comment`. */
  isCosmetic(path: Path): boolean {
    return COSMETIC_ATTRIBUTES.includes(String(path.at(-1))) && !this.locate(path).isUserData;
  }

  /**
   * Returns whether the value must not be shown, because the plan, the playbook or the schema marks it, or something in
   * it, as a secret. A list element can have another index before and after the change, so a mark in one element covers
   * the same attribute in all of them.
   */
  isSecret(path: Path): boolean {
    const { before, after, sensitive } = this.change;
    const secretPaths = [before, after].flatMap((attributes) =>
      pathsToMask(this.typePlaybook, { attributes, sensitivePaths: sensitive }),
    );
    if (secretPaths.some((secretPath) => overlapsAtAnyIndex(secretPath, path))) return true;
    return isWithinPatterns(this.locate(path).pattern, this.schema?.sensitive);
  }

  /** Returns whether a refresh may be unable to read the value back. */
  isWriteOnly(path: Path): boolean {
    return this.isSecret(path) || isWithinPatterns(this.locate(path).pattern, this.requests?.notRead);
  }

  /** Returns the value that the API uses when the attribute is left out, or undefined if no default is known. */
  defaultAt(path: Path): Json | undefined {
    const { pattern, isUserData } = this.locate(path);
    const isListElement = typeof path.at(-1) === "number";
    return isUserData || isListElement ? undefined : this.defaults.defaultOf(pattern);
  }

  /**
   * Returns whether a value means the same as leaving its attribute out, as null and the API's default do. `""`, 0 and
   * false do so only if there is evidence for that attribute.
   */
  meansUnset(value: Json, path: Path): boolean {
    if (value === null) return true;
    const { pattern, shape, isUserData } = this.locate(path);
    // The user's own data has no defaults: a key of a map with an empty value is not the same as no key.
    if (isUserData) return false;
    if (isDeepStrictEqual(value, this.defaultAt(path))) return true;
    if (isObject(value)) return !isMarkerObject(value, shape, path) && this.hasNoSetting(value, path);
    if (Array.isArray(value)) return value.length === 0 && this.defaults.isEmptyListUnset(pattern);
    if (value) return false;

    // Only `""`, 0 and false are left. An empty comment is always the same as no comment.
    if (value === "" && this.isCosmetic(path)) return true;
    // The old provider sent a zero value for an argument that was not set, so the live object may still have it.
    const isOldProvidersZero =
      this.isOutsideSchema(path) && wasSentByOldProvider(path, this) && this.defaults.defaultOf(pattern) === undefined;
    return isOldProvidersZero || this.defaults.isZeroUnset(pattern);
  }

  /** Returns whether the target provider has no attribute for this field. Without a schema, it returns false. */
  isOutsideSchema(path: Path): boolean {
    return this.schema !== undefined && this.locate(path).shape === undefined;
  }

  /**
   * Returns whether the API works out this same value again if a request leaves it out, as it does for the `id` of a
   * ruleset's rule. The playbook lists such attributes under `assigned`. `parent` is the object that contains the
   * value.
   */
  isAssignedByApi(value: Json, path: Path, parent: Json | undefined): boolean {
    const { pattern } = this.locate(path);
    return (this.typePlaybook.assigned ?? []).some((rule) => {
      if (typeof rule === "string") return isWithinPatterns(pattern, [rule]);
      const { attribute, when, repeats, besides = [] } = rule;
      if (!isWithinPatterns(pattern, [attribute]) || !conditionHolds(when, this.change.after)) return false;
      if (!repeats) return true;
      // With `{ attribute: rules.ref, repeats: [id] }`, the API has assigned a `ref` only if that equals the `id`
      // beside it. Any other `ref` is the user's. `besides` lists further values that the API may assign.
      const siblings = repeats.flatMap((name) => findValues(parent ?? null, name));
      const siblingValues = siblings.flatMap((sibling) => leafValues(sibling.value)).map((leaf) => leaf.value);
      const assignableValues: Json[] = ["", ...besides, ...siblingValues];
      return leafValues(value).every((leaf) => assignableValues.includes(leaf.value));
    });
  }

  /** Returns whether the field appears only in the API's replies. An update cannot send it, so it stays as it is. */
  isReplyOnly(path: Path): boolean {
    return isWithinPatterns(this.locate(path).pattern, this.requests?.replyOnly);
  }

  /**
   * Returns a value as a configuration would set it: without what is read-only, outside the schema, assigned by the
   * API, or empty and the same as not set.
   */
  toConfigurationValue(value: Json, path: Path): Json {
    if (Array.isArray(value)) return value.map((item, index) => this.toConfigurationValue(item, [...path, index]));
    if (!isObject(value)) return value;
    const isWorthWriting = (item: Json, itemPath: Path): boolean => {
      if (this.isReadOnly(itemPath) || this.isOutsideSchema(itemPath)) return false;
      if (this.isAssignedByApi(item, itemPath, value)) return false;
      return hasNonZeroValue(item) || !this.meansUnset(item, itemPath);
    };
    const kept = Object.entries(value).filter(([key, item]) => isWorthWriting(item, [...path, key]));
    return Object.fromEntries(kept.map(([key, item]) => [key, this.toConfigurationValue(item, [...path, key])]));
  }

  /**
   * Returns whether the schema lets a configuration set this value. For null, it returns whether the attribute may be
   * left out.
   */
  schemaAccepts(value: Json, path: Path): boolean {
    const { pattern, shape, isUserData } = this.locate(path);
    if (value === null) return this.schema?.required.includes(pattern) !== true;
    if (shape === undefined || shape === "dynamic") return true;
    // A part of the JSON inside a string attribute has no line of HCL of its own.
    const isInsideString =
      typeof shape === "string" && isUserData && typeof this.locate(path.slice(0, -1)).shape === "string";
    if (isInsideString) return false;
    // `findShapeProblems` checks an object's attributes, so the value is wrapped in an object.
    return findShapeProblems({ value }, { value: shape }).mismatches.length === 0;
  }

  /**
   * Returns the playbook's sentence on what a change here does, such as "This decides which pool gets a request."
   * The longest pattern that matches wins.
   */
  effectAt(path: Path): string | undefined {
    const longestFirst = Object.entries(this.typePlaybook.effects ?? {}).sort(([a], [b]) => b.length - a.length);
    const { pattern } = this.locate(path);
    return longestFirst.find(([attribute]) => attribute === "*" || isWithinPatterns(pattern, [attribute]))?.[1];
  }

  /** Returns whether each of an object's attributes is either read-only or means "not set". */
  private hasNoSetting(object: JsonObject, path: Path): boolean {
    return Object.entries(object).every(([key, item]) => {
      const itemPath = [...path, key];
      return this.meansUnset(item, itemPath) || this.isReadOnly(itemPath);
    });
  }
}

export function isBookkeepingName(name: string): boolean {
  return BOOKKEEPING_NAME.test(name);
}

/** Returns whether one path is or contains the other, ignoring list indexes: `rules[0]` overlaps `rules[2].action`. */
export function overlapsAtAnyIndex(first: Path, second: Path): boolean {
  const withoutIndexes = (path: Path): Path => path.filter((step) => typeof step === "string");
  return pathsOverlap(withoutIndexes(first), withoutIndexes(second));
}

/** Returns whether an object means something just by being there, as `everyone = {}` does in a list of Access rules. */
function isMarkerObject(value: JsonObject, shape: Shape | undefined, path: Path): boolean {
  const isInListElement = typeof path.at(-2) === "number";
  // Without a schema for the value, an empty object in a list's element is taken to be such a marker.
  if (shape === undefined) return isEmpty(value) && isInListElement;
  // An object type with no attributes can say nothing except by being there.
  return typeof shape === "object" && "object" in shape && Object.keys(shape.object).length === 0;
}
