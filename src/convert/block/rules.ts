import { matchesPattern } from "../../base/json.js";
import type { NamedLogic, Pack } from "../../pack/pack.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import { Conversion } from "../../playbook-schema/fix-schema.js";
import { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import type { Scopes } from "../../playbook-schema/type-playbooks.js";

/** What a playbook says of the arguments of one kind of block. */
export class Rules {
  readonly logic: NamedLogic;
  readonly scopes: Scopes;
  private readonly byPattern: readonly (readonly [string, ArgumentRule])[];

  constructor(
    readonly conversion: Conversion & Pick<TypePlaybook, "renames" | "writeOut">,
    { logic, scopes }: Pack,
  ) {
    [this.logic, this.scopes] = [logic, scopes];
    const renames = Object.entries(conversion.renames ?? {}).map(([name, to]) => [name, { to }] as const);
    const dropped = Object.entries(conversion.dropped ?? {}).map(
      ([name, because]) => [name, { drop: true, because }] as const,
    );
    const rules = new Map<string, ArgumentRule>();
    for (const [pattern, rule] of [...Object.entries(conversion.arguments ?? {}), ...renames, ...dropped])
      rules.set(pattern, rules.get(pattern) ?? rule);
    for (const [pattern, usual] of Object.entries(conversion.writeOut ?? {})) {
      const [old = pattern, rule] = [...rules].find((known) => newPatternOf(...known) === pattern) ?? [];
      rules.set(old, { ...rule, default: usual });
    }
    this.byPattern = [...rules];
  }

  /** `pattern` is the old release's. */
  at(pattern: string): ArgumentRule | undefined {
    return this.byPattern.find(([known]) => matchesPattern(known, pattern))?.[1];
  }

  /** What the old release sent unasked, by the new release's names. It has only the plain values that keep their form. */
  get unasked(): [string, string | number | boolean][] {
    return this.byPattern.flatMap(([pattern, rule]) => {
      const { default: usual, values, expression, logic, onlyFor, notFor } = rule;
      const keepsForm = !values && !expression && !logic && !pattern.includes("*");
      const isForEveryKind = !onlyFor && !notFor;
      return keepsForm && isForEveryKind && usual !== undefined && typeof usual !== "object"
        ? [[newPatternOf(pattern, rule), usual]]
        : [];
    });
  }

  /** The rules for the parts directly inside a block, by their names. `prefix` is its pattern, with a dot after it. */
  inside(prefix: string): (readonly [string, ArgumentRule])[] {
    return this.byPattern.flatMap(([known, rule]) => {
      const name = known.slice(known.lastIndexOf(".") + 1);
      return matchesPattern(known, prefix + name) ? [[name, rule] as const] : [];
    });
  }
}

function newPatternOf(pattern: string, { to }: ArgumentRule): string {
  return to === undefined ? pattern : pattern.replace(/[^.]+$/, to);
}
