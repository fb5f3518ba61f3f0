// Looks up how to convert an argument or a nested block, by its pattern: its dotted path, such as `rules.status`. A
// type's playbook has such rules under `arguments`, and under three shorter keys. This file merges them into one rule
// for each pattern:
//
//   renames:  { zone: name }        ->   zone: { to: name }
//   dropped:  { plan: A reason. }   ->   plan: { drop: true, because: A reason. }
//   writeOut: { ttl: 1 }            ->   ttl:  { default: 1 }
import { matchesPattern } from "../../base/json.js";
import type { NamedLogic, Pack } from "../../pack/pack.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import type { ConversionPlaybook } from "../../playbook-schema/fix-schema.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import type { Scopes } from "../../playbook-schema/type-playbooks.js";

type BlockPlaybook = ConversionPlaybook & Pick<TypePlaybook, "renames" | "writeOut">;

/** The rules for the arguments and nested blocks of one resource type, one data source, or the `provider` block. */
export class ArgumentRules {
  /** The provider-specific TypeScript functions that a playbook can name, as in `rewrite: argo`. */
  readonly logic: NamedLogic;
  /** The arguments that say where an object lives, such as `zone_id`. */
  readonly scopes: Scopes;
  private readonly rulesByOldPattern: readonly (readonly [string, ArgumentRule])[];

  constructor(
    /** The playbook that the rules come from. */
    readonly conversion: BlockPlaybook,
    pack: Pack,
  ) {
    this.logic = pack.logic;
    this.scopes = pack.scopes;
    this.rulesByOldPattern = [...mergeRules(conversion)];
  }

  /** Returns the first rule that matches a pattern with the old provider's names. A `*` in a rule matches any name. */
  ruleFor(oldPattern: string): ArgumentRule | undefined {
    return this.rulesByOldPattern.find(([pattern]) => matchesPattern(pattern, oldPattern))?.[1];
  }

  /**
   * The values that the old provider sent for arguments that were not set, by the target provider's patterns. An
   * example is `["rule_settings.block_reason", ""]`. A default is listed only if it can be written as it is: it is a
   * scalar, needs no conversion, applies to every kind of object, and has no `*` in its pattern.
   */
  get oldDefaults(): [string, string | number | boolean][] {
    const defaults: [string, string | number | boolean][] = [];
    for (const [pattern, rule] of this.rulesByOldPattern) {
      if (rule.default === undefined || typeof rule.default === "object") continue;
      const changesForm = rule.values ?? rule.expression ?? rule.logic;
      const dependsOnKind = rule.onlyFor ?? rule.notFor;
      if (changesForm || dependsOnKind || pattern.includes("*")) continue;
      defaults.push([newPatternOf(pattern, rule), rule.default]);
    }
    return defaults;
  }

  /**
   * Returns the name and the rule of each argument and nested block that is directly inside a block. `prefix` is
   * `"data."` for the nested block `data`, and "" for the top level.
   */
  rulesInside(prefix: string): (readonly [name: string, rule: ArgumentRule])[] {
    const lastNameOf = (pattern: string): string => pattern.slice(pattern.lastIndexOf(".") + 1);
    return this.rulesByOldPattern
      .filter(([pattern]) => matchesPattern(pattern, prefix + lastNameOf(pattern)))
      .map(([pattern, rule]) => [lastNameOf(pattern), rule] as const);
  }
}

/** If a pattern appears under several keys, `arguments` wins over `renames`, and `renames` over `dropped`. */
function mergeRules(playbook: BlockPlaybook): Map<string, ArgumentRule> {
  const rules = new Map<string, ArgumentRule>(Object.entries(playbook.arguments ?? {}));
  const addIfNew = (pattern: string, rule: ArgumentRule): void => {
    if (!rules.has(pattern)) rules.set(pattern, rule);
  };
  for (const [pattern, to] of Object.entries(playbook.renames ?? {})) addIfNew(pattern, { to });
  for (const [pattern, because] of Object.entries(playbook.dropped ?? {})) addIfNew(pattern, { drop: true, because });

  // `writeOut` has the target provider's names, so its default goes to the rule that produces that name.
  for (const [newPattern, oldDefault] of Object.entries(playbook.writeOut ?? {})) {
    const existing = [...rules].find(([pattern, rule]) => newPatternOf(pattern, rule) === newPattern);
    // If no rule produces the name, the argument has the same name in both providers.
    const [oldPattern = newPattern, rule] = existing ?? [];
    rules.set(oldPattern, { ...rule, default: oldDefault });
  }
  return rules;
}

/** A rule's `to` replaces the last name of its pattern: `data.content` with `to: value` becomes `data.value`. */
function newPatternOf(oldPattern: string, { to }: ArgumentRule): string {
  return to === undefined ? oldPattern : oldPattern.replace(/[^.]+$/, to);
}
