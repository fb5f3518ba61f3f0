import { type ArgumentRule, Conversion } from "../../../playbook/schema/fix-schema.js";
import type { Scopes } from "../../../playbook/entries.js";
import type { NamedLogic, Pack } from "../../../playbook/pack.js";
import { Entry } from "../../../playbook/schema/playbook-schema.js";

/** What a playbook says of the arguments of one kind of block. */
export class Rules {
  readonly logic: NamedLogic;
  readonly scopes: Scopes;
  private readonly byPattern: readonly (readonly [string, ArgumentRule])[];

  constructor(
    readonly conversion: Conversion & Pick<Entry, "renames">,
    { logic, scopes }: Pack,
  ) {
    [this.logic, this.scopes] = [logic, scopes];
    const renames = Object.entries(conversion.renames ?? {}).map(([name, to]) => [name, { to }] as const);
    const dropped = Object.keys(conversion.dropped ?? {}).map((name) => [name, { drop: true }] as const);
    this.byPattern = [...Object.entries(conversion.arguments ?? {}), ...renames, ...dropped];
  }

  /** `pattern` is the old release's. */
  at(pattern: string): ArgumentRule | undefined {
    return this.byPattern.find(([known]) => matches(known, pattern))?.[1];
  }

  /** The rules for the parts directly inside a block, by their names. `prefix` is its pattern, with a dot after it. */
  inside(prefix: string): (readonly [string, ArgumentRule])[] {
    return this.byPattern.flatMap(([known, rule]) => {
      const name = known.slice(known.lastIndexOf(".") + 1);
      return matches(known, prefix + name) ? [[name, rule] as const] : [];
    });
  }
}

function matches(known: string, pattern: string): boolean {
  if (!known.includes("*")) return known === pattern;
  const [wanted, names] = [known.split("."), pattern.split(".")];
  return wanted.length === names.length && wanted.every((name, at) => name === "*" || name === names[at]);
}
