import { findValues, isEmpty, isWithin, type Json, type JsonObject, valueAt } from "../base/json.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import { holds } from "../playbook/condition.js";
import type { TypeRequests } from "../provider/catalog.js";

/** What leaving an attribute out means for one object, as far as the playbook and the catalog have evidence. */
export class Defaults {
  /** The playbook's `zeroIsAValue`, as far as it holds for this object. */
  private readonly exact: readonly string[];
  private readonly conditional: JsonObject;

  constructor(
    private readonly entry: TypePlaybook,
    private readonly requests: TypeRequests | undefined,
    private readonly object: JsonObject,
  ) {
    this.exact = (entry.zeroIsAValue ?? []).flatMap((known) => {
      if (typeof known === "string") return [known];
      return holds(known.when, object) ? [known.attribute].flat() : [];
    });
    const holding = (entry.defaultsWhen ?? []).filter(({ when }) => holds(when, object));
    this.conditional = Object.fromEntries(holding.toReversed().flatMap(({ defaults }) => Object.entries(defaults)));
  }

  /** Undefined where no default is known. */
  of(pattern: string): Json | undefined {
    const origin = this.originOf(pattern);
    if (origin !== undefined) return findValues(this.object, origin)[0]?.value ?? this.of(origin);
    const stated = [this.conditional, this.entry.defaults].map((table) => valueAt(table, [pattern]));
    const own = stated.find((value) => value !== undefined);
    if (own !== undefined) return own ?? undefined;
    return this.isInstruction(pattern) ? undefined : valueAt(this.requests?.defaults, [pattern]);
  }

  /** Whether the default may be another for another object of the type. */
  varies(pattern: string): boolean {
    const isConditional = this.entry.defaultsWhen?.some(({ defaults }) => Object.hasOwn(defaults, pattern)) === true;
    return isConditional || this.originOf(pattern) !== undefined;
  }

  isZeroUnset(pattern: string): boolean {
    const isExact = this.exact.includes(pattern) || this.isInstruction(pattern);
    return !isExact && isWithin(pattern, this.entry.emptyIsUnset);
  }

  /** A list without members says nothing, unless leaving it out would give it some. */
  isEmptyListUnset(pattern: string): boolean {
    if (this.exact.includes(pattern)) return false;
    return isEmpty(this.of(pattern)) || isWithin(pattern, this.entry.emptyIsUnset);
  }

  /** The attribute that this one inherits from. */
  private originOf(pattern: string): string | undefined {
    const [heir, origin] =
      Object.entries(this.entry.inherits ?? {}).find(([one]) => pattern.startsWith(`${one}.`)) ?? [];
    return heir && origin && origin + pattern.slice(heir.length);
  }

  /** Under a `zeroIsAValue` pattern that ends in `.*`, every value is an instruction, and the catalog's defaults do not hold. */
  private isInstruction(pattern: string): boolean {
    return this.exact.some((known) => known.endsWith(".*") && pattern.startsWith(known.slice(0, -1)));
  }
}
