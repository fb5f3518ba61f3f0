import { isDeepStrictEqual } from "node:util";
import {
  findValues,
  holdsValue,
  isEmpty,
  isObject,
  isWithin,
  type Json,
  type JsonObject,
  leaves,
  matchesPattern,
  overlaps,
  type Path,
} from "../base/json.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import { holds } from "../playbook/condition.js";
import type { Playbook } from "../playbook/playbook.js";
import { previousSets } from "../playbook/previous-sets.js";
import { hiddenPaths } from "../playbook/secrets.js";
import type { TypeRequests } from "../provider/catalog.js";
import type { TypeSchema } from "../provider/schema.js";
import { childShape, findProblems, type Shape } from "../provider/shape.js";
import type { Change } from "../terraform-plan/plan.js";
import { Defaults } from "./defaults.js";
import { wasSentByPrevious } from "./foreign-fields.js";

/** Names that say when and by whom, in fields that no schema describes. */
const BOOKKEEPING =
  /^(?:id|uid|uuid|etag|version|created|modified|updated|(?:last|time)_\w+|\w+_(?:at|on|by)|(?:created|modified)_time)$/;
const COSMETIC = ["comment", "description", "notes"];

/** Where a path lies in a schema. */
interface Location {
  /** With `*` for the keys of maps, as the schema's own patterns have it. */
  readonly pattern: string;
  /** Undefined where the schema has no such attribute. */
  readonly shape: Shape | undefined;
  /** It is an entry of a map or a part of a dynamic value, and so the user's own data and no attribute. */
  readonly isData: boolean;
}

/** What the schema, the catalog and the playbook say about the attributes of one object. */
export class TypeFacts {
  readonly entry: TypePlaybook;
  readonly requests: TypeRequests | undefined;
  readonly defaults: Defaults;

  constructor(
    readonly playbook: Playbook,
    readonly schema: TypeSchema | undefined,
    readonly change: Change,
  ) {
    this.entry = playbook.forType(change.address.type);
    this.requests = playbook.pack.releases?.requestsOf(change.address.type);
    const object = change.action === "create" ? change.after : change.before;
    this.defaults = new Defaults(this.entry, this.requests, object);
  }

  locate(path: Path): Location {
    const names: string[] = [];
    let shape: Shape | undefined = this.schema && { object: this.schema.attributes };
    let isData = false;
    for (const step of path) {
      const isKey: boolean = typeof shape === "object" && "map" in shape;
      if (typeof step === "string") names.push(isKey ? "*" : step);
      // A string can hold JSON, which the API's objects spell out.
      isData = isKey || typeof shape === "string";
      if (typeof shape === "object") shape = childShape(shape, step);
    }
    return { pattern: names.join("."), shape, isData };
  }

  /** Whether only the API sets it. */
  isReadOnly(path: Path): boolean {
    const { pattern, shape } = this.locate(path);
    if (isWithin(pattern, this.schema?.readOnly)) return true;
    if (shape !== undefined) return false;
    return this.isBeyondUpdate(path) || isBookkeepingName(String(path.at(-1)));
  }

  isOptionalComputed(path: Path): boolean {
    return this.schema?.optionalComputed.includes(this.locate(path).pattern) ?? false;
  }

  isUnordered(path: Path): boolean {
    const { pattern } = this.locate(path);
    const previous = previousSets(this.playbook)(this.change.address.type);
    return (
      this.isSet(path) || [...(this.entry.unordered ?? []), ...previous].some((known) => matchesPattern(known, pattern))
    );
  }

  /** Whether the schema has a set here, for which Terraform sees no order either. */
  isSet(path: Path): boolean {
    return this.schema?.sets.includes(this.locate(path).pattern) ?? false;
  }

  /** Whether it is only text for people. */
  isCosmetic(path: Path): boolean {
    return COSMETIC.includes(String(path.at(-1))) && !this.locate(path).isData;
  }

  /** List elements are paired by content, so a mark on any element covers them all. */
  isHidden(path: Path): boolean {
    const { before, after, sensitive } = this.change;
    const marked = [before, after].flatMap((attributes) =>
      hiddenPaths(this.entry, { attributes, sensitivePaths: sensitive }),
    );
    const names = (steps: Path): Path => steps.filter((step) => typeof step === "string");
    if (marked.some((other) => overlaps(names(other), names(path)))) return true;
    return isWithin(this.locate(path).pattern, this.schema?.sensitive);
  }

  /** Whether a refresh may be unable to read it. */
  isWriteOnly(path: Path): boolean {
    return this.isHidden(path) || isWithin(this.locate(path).pattern, this.requests?.notRead);
  }

  /** What the API takes an attribute of this object for when it is left out, where a source says so. */
  defaultAt(path: Path): Json | undefined {
    const { pattern, isData } = this.locate(path);
    return isData || typeof path.at(-1) === "number" ? undefined : this.defaults.of(pattern);
  }

  /** Whether a value means the same as leaving its attribute out. "", 0 and false do so only on evidence. */
  isAsUnset(value: Json, path: Path): boolean {
    if (value === null) return true;
    const { pattern, shape, isData } = this.locate(path);
    if (isData) return false;
    if (isDeepStrictEqual(value, this.defaultAt(path))) return true;
    if (isObject(value)) return !isSelector(value, shape, path) && this.holdsNoSetting(value, path);
    if (Array.isArray(value)) return value.length === 0 && this.defaults.isEmptyListUnset(pattern);
    if (value) return false;
    // No text for people is no text, however that is spelled.
    if (value === "" && this.isCosmetic(path)) return true;
    const isMadeUp = this.isForeign(path) && wasSentByPrevious(path, this) && this.defaults.of(pattern) === undefined;
    return isMadeUp || this.defaults.isZeroUnset(pattern);
  }

  /** Whether the provider has no attribute for it. */
  isForeign(path: Path): boolean {
    return this.schema !== undefined && this.locate(path).shape === undefined;
  }

  /** Whether the API works out this same value again when a request leaves it out. `holder` is the object around it. */
  isAssigned(value: Json, path: Path, holder: Json | undefined): boolean {
    const { pattern } = this.locate(path);
    return (this.entry.assigned ?? []).some((assigned) => {
      if (typeof assigned === "string") return isWithin(pattern, [assigned]);
      const { attribute, when, repeats, besides = [] } = assigned;
      if (!isWithin(pattern, [attribute]) || !holds(when, this.change.after)) return false;
      if (!repeats) return true;
      const siblings = repeats
        .flatMap((name) => findValues(holder ?? null, name))
        .flatMap((found) => leaves(found.value));
      const known: Json[] = ["", ...besides, ...siblings.map((leaf) => leaf.value)];
      return leaves(value).every((leaf) => known.includes(leaf.value));
    });
  }

  /** Whether an update has no place for it, and so leaves it as it is. */
  isBeyondUpdate(path: Path): boolean {
    return isWithin(this.locate(path).pattern, this.requests?.replyOnly);
  }

  /** A value as a configuration would give it: without what is read-only or unset. */
  configurable(value: Json, path: Path): Json {
    if (Array.isArray(value)) return value.map((item, index) => this.configurable(item, [...path, index]));
    if (!isObject(value)) return value;
    const isWorthWriting = (item: Json, at: Path): boolean =>
      !this.isReadOnly(at) &&
      !this.isForeign(at) &&
      !this.isAssigned(item, at, value) &&
      (holdsValue(item) || !this.isAsUnset(item, at));
    const kept = Object.entries(value).filter(([key, item]) => isWorthWriting(item, [...path, key]));
    return Object.fromEntries(kept.map(([key, item]) => [key, this.configurable(item, [...path, key])]));
  }

  /** Whether the schema lets a configuration give this value, or leave the attribute out where it is null. */
  takes(value: Json, path: Path): boolean {
    const { pattern, shape, isData } = this.locate(path);
    if (value === null) return this.schema?.required.includes(pattern) !== true;
    if (shape === undefined) return true;
    // What lies inside a string or a dynamic value has no line of its own.
    if (typeof shape === "string" && isData && typeof this.locate(path.slice(0, -1)).shape === "string")
      return shape === "dynamic";
    return shape === "dynamic" || findProblems({ value }, { value: shape }).mismatches.length === 0;
  }

  /** What a change here means for the user, by the playbook's most exact sentence. */
  effectAt(path: Path): string | undefined {
    const effects = Object.entries(this.entry.effects ?? {}).sort(([a], [b]) => b.length - a.length);
    const { pattern } = this.locate(path);
    return effects.find(([attribute]) => attribute === "*" || isWithin(pattern, [attribute]))?.[1];
  }

  private holdsNoSetting(object: JsonObject, path: Path): boolean {
    return Object.entries(object).every(([key, item]) => {
      const at = [...path, key];
      return this.isAsUnset(item, at) || this.isReadOnly(at);
    });
  }
}

export function isBookkeepingName(name: string): boolean {
  return BOOKKEEPING.test(name);
}

/** An object with no attributes says something by being there, as `everyone = {}` does in a list of rules. */
function isSelector(value: JsonObject, shape: Shape | undefined, path: Path): boolean {
  if (shape === undefined) return isEmpty(value) && typeof path.at(-2) === "number";
  return typeof shape === "object" && "object" in shape && Object.keys(shape.object).length === 0;
}
