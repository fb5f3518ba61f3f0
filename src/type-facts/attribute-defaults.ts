// `fix` and `verify` must know what it means to leave an attribute out, to tell whether two values really differ. For a
// DNS record, no `ttl` means `ttl = 1`. `priority = 0` means the same as no priority, unless the record's type is one
// such as MX, for which 0 is a real value.
//
// The evidence comes from the type's playbook, which is written by hand, and from the catalog, which is generated from
// the provider's source code. The playbook wins if they disagree.
import { findValues, isEmpty, isWithinPatterns, type Json, type JsonObject, valueAt } from "../base/json.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import { conditionHolds } from "../playbook/condition.js";
import type { TypeRequests } from "../provider/catalog.js";

/**
 * The defaults of one object's attributes. Each method takes a pattern, which is a path without list indexes, such as
 * `config.ingress.origin_request`.
 */
export class AttributeDefaults {
  /** The attributes of this object for which `""`, 0, false or `[]` is a real value, and does not mean "not set". */
  private readonly zeroIsAValue: readonly string[];
  /** The defaults that depend on this object's other values (the playbook's `defaultsWhen`), by pattern. */
  private readonly conditionalDefaults: JsonObject;

  constructor(
    private readonly typePlaybook: TypePlaybook,
    /** What the catalog knows of the type's API requests. */
    private readonly requests: TypeRequests | undefined,
    /** The object's attributes. */
    private readonly object: JsonObject,
  ) {
    this.zeroIsAValue = (typePlaybook.zeroIsAValue ?? []).flatMap((rule) => {
      if (typeof rule === "string") return [rule];
      return conditionHolds(rule.when, object) ? [rule.attribute].flat() : [];
    });
    const matchingRules = (typePlaybook.defaultsWhen ?? []).filter(({ when }) => conditionHolds(when, object));
    // The rules are reversed so that the first one wins if two name the same attribute.
    const pairs = matchingRules.toReversed().flatMap(({ defaults }) => Object.entries(defaults));
    this.conditionalDefaults = Object.fromEntries(pairs);
  }

  /** Returns the value that the API uses when the attribute is left out, or undefined if no default is known. */
  defaultOf(pattern: string): Json | undefined {
    const sourcePattern = this.inheritedFrom(pattern);
    if (sourcePattern !== undefined)
      return findValues(this.object, sourcePattern)[0]?.value ?? this.defaultOf(sourcePattern);

    const candidates = [this.conditionalDefaults, this.typePlaybook.defaults].map((table) => valueAt(table, [pattern]));
    const fromPlaybook = candidates.find((value) => value !== undefined);
    // In a playbook, a default of null says that the attribute has no default, whatever the catalog says.
    if (fromPlaybook !== undefined) return fromPlaybook ?? undefined;

    return this.isUnderWildcard(pattern) ? undefined : valueAt(this.requests?.defaults, [pattern]);
  }

  /** Returns whether two objects of the type can have different defaults for the attribute. */
  variesByObject(pattern: string): boolean {
    const { defaultsWhen = [] } = this.typePlaybook;
    const isConditional = defaultsWhen.some(({ defaults }) => Object.hasOwn(defaults, pattern));
    return isConditional || this.inheritedFrom(pattern) !== undefined;
  }

  /** Returns whether `""`, 0 or false means the same as leaving the attribute out. */
  isZeroUnset(pattern: string): boolean {
    const isRealValue = this.zeroIsAValue.includes(pattern) || this.isUnderWildcard(pattern);
    return !isRealValue && isWithinPatterns(pattern, this.typePlaybook.emptyIsUnset);
  }

  /**
   * Returns whether `[]` means the same as leaving the list out. It does unless the list's default has elements, and
   * the playbook can overrule that either way.
   */
  isEmptyListUnset(pattern: string): boolean {
    if (this.zeroIsAValue.includes(pattern)) return false;
    return isEmpty(this.defaultOf(pattern)) || isWithinPatterns(pattern, this.typePlaybook.emptyIsUnset);
  }

  /**
   * Returns the attribute from which this one takes its default, if there is one. In a tunnel,
   * `config.ingress.origin_request.connect_timeout` inherits from `config.origin_request.connect_timeout`.
   */
  private inheritedFrom(pattern: string): string | undefined {
    const rule = Object.entries(this.typePlaybook.inherits ?? {}).find(([prefix]) => pattern.startsWith(`${prefix}.`));
    if (!rule) return undefined;
    const [prefix, sourcePrefix] = rule;
    return sourcePrefix + pattern.slice(prefix.length);
  }

  /**
   * Returns whether the attribute is under a `zeroIsAValue` pattern such as a load balancer's `rules.overrides.*`.
   * Every value there overrides another setting, even `false`, so the catalog's defaults do not apply.
   */
  private isUnderWildcard(pattern: string): boolean {
    return this.zeroIsAValue.some((listed) => listed.endsWith(".*") && pattern.startsWith(listed.slice(0, -1)));
  }
}
