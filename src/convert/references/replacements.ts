import { isDeepStrictEqual } from "node:util";
import { valueIn } from "../../block-model/body.js";
import { isNull, uncast, withDefault } from "../../block-model/value.js";
import { EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { type Hop, nameOfStep } from "../../hcl/construct.js";
import type { Replacement } from "../../playbook-schema/fix-schema.js";
import type { TypeSchema } from "../../provider/schema.js";
import type { Shape } from "../../provider/shape.js";
import { OldBlock } from "../block/old-block.js";
import { declareLocal } from "../block/rewrite-context.js";
import { Rules } from "../block/rules.js";
import { substitute } from "../block/substitute.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import { declareDataSource, nameFor } from "../other-blocks/data-sources.js";
import { followAttribute, type Followed } from "./follow-attribute.js";
import { lookUp } from "./look-up.js";

type Context = Pick<ConvertContext, "target" | "environments" | "conversions">;

/** Where an instance is named. */
export interface Mention {
  readonly self: string;
  /** The source of its key, or "" where it has none. Undefined where its key has no name in this place. */
  readonly key: string | undefined;
  readonly from: EditableModule;
}

/** What the playbook and the schema say about the attributes of one resource or data source. */
export class Replacements {
  readonly rules: Rules;
  readonly schema: TypeSchema | undefined;
  /** Its block before this run converted it. */
  readonly old: OldBlock | undefined;

  constructor(
    private readonly context: Context,
    private readonly module: EditableModule,
    readonly block: EditableBlock,
    /** Gives an expression of the old block's the new release's names. */
    private readonly upToDate: (hcl: string) => string,
  ) {
    const { playbook, provider } = context.target;
    const outcome = context.conversions.behind(block);
    const [type, former] = [block.label(0), outcome?.old.type ?? block.label(0)];
    this.old = outcome?.isWhole ? outcome.old : undefined;
    const isData = block.type === "data";
    const succeeded = Object.values(playbook.dataSources).find(({ becomes }) => becomes === type);
    const conversion = isData ? (playbook.dataSources[former] ?? succeeded ?? {}) : playbook.forType(former, type);
    this.rules = new Rules(conversion, playbook.pack);
    this.schema = isData ? provider.dataSource?.(type) : context.target.schemaOf(type);
  }

  /** The attributes of the old release that a reference cannot simply go on naming. */
  get changed(): string[] {
    const { references = {}, renames = {}, arguments: rules = {} } = this.rules.conversion;
    const before =
      this.block.type === "data"
        ? undefined
        : this.context.target.playbook.pack.releases?.previousSchema(this.old?.type ?? this.block.label(0));
    const isReshaped = ([name, shape]: [string, Shape]): boolean =>
      !isDeepStrictEqual(this.schema?.attributes[name], shape);
    const reshaped = Object.entries(before?.attributes ?? {})
      .filter(isReshaped)
      .map(([name]) => name);
    // Of a provider without a catalog, any object may have been a block.
    const objects = this.context.target.playbook.pack.releases ? [] : Object.keys(this.schema?.attributes ?? {});
    const named = [references, renames, rules].flatMap(Object.keys).map((pattern) => pattern.replace(/\..*/, ""));
    return [...new Set([...named, ...reshaped, ...objects])];
  }

  /** An attribute that the new release still has can have changed its meaning only in a block that was old until now. */
  replacementOf(name: string): Replacement | undefined {
    const isThere = this.schema
      ? Object.hasOwn(this.schema.attributes, name)
      : this.rules.conversion.stillHas?.includes(name) === true;
    const replacement = this.rules.conversion.references?.[name];
    return isThere && !this.old ? undefined : replacement;
  }

  /** An expression for what the old attribute held. Undefined where none is known, or it takes a key or a block that is not at hand. */
  expressionFor(name: string, mention: Mention): string | undefined {
    const replacement = this.withoutDataSource(this.replacementOf(name), mention);
    if (!replacement) return this.asConfigured(name, mention);
    if ("dataSource" in replacement) return this.fromDataSource(replacement, mention);
    if ("from" in replacement) return this.filled(filtered(replacement, this.oldAt(mention)), mention);

    const inline = (one: Mention): { hcl: string | undefined; local?: string | undefined } =>
      "logic" in replacement
        ? this.byLogic(replacement.logic, one)
        : { ...replacement, hcl: this.filled(replacement.expression, one) };
    const { key, from } = mention;
    if (key === undefined || from !== this.module) return inline(mention).hcl;
    const { header, ...each } = instancesOf(this.block);
    const { hcl, local: comment } = inline({ ...each, from });
    if (hcl === undefined || comment === undefined) return inline(mention).hcl;
    const stem = nameFor(this.old ?? { type: this.block.label(0), name: this.block.label(1) });
    const value = header ? `{\n    ${header} :\n    key => ${hcl}\n  }` : hcl;
    return (
      declareLocal(this.module, this.block, { name: `${stem}_${name}`, comment, hcl: value }) + (key && `[${key}]`)
    );
  }

  /** An argument that the new release lacks, or takes in another form, still had the value that the old block gave it. */
  asConfigured(pattern: string, mention: Mention): string | undefined {
    return this.filled(`was.${pattern}`, mention);
  }

  /** A data source's arguments only say what to look for, so its attributes do not follow them to their new names. */
  follow(steps: readonly Hop[]): Followed {
    const { rules, schema, old } = this;
    if (this.block.type !== "data")
      return followAttribute(steps, { rules, before: old?.shapes, now: schema?.attributes });
    const name = (steps[0] && nameOfStep(steps[0])) ?? "";
    const isLost = schema ? !Object.hasOwn(schema.attributes, name) : Boolean(rules.at(name)?.drop && old);
    return { kind: isLost ? "lost" : "kept", length: isLost ? 1 : 0, hcl: "", pattern: name };
  }

  /** Where logic can give the value, no data source is added for it. */
  private withoutDataSource(replacement: Replacement | undefined, mention: Mention): Replacement | undefined {
    const logic = replacement && "dataSource" in replacement ? replacement.unless : undefined;
    return logic !== undefined && this.byLogic(logic, mention).hcl !== undefined ? { logic } : replacement;
  }

  /** The old block's expressions mean nothing in another module. */
  private oldAt({ from }: Mention): OldBlock | undefined {
    return from === this.module ? this.old : undefined;
  }

  /** A playbook's template, with the instance for `self` and the old block's expressions for `was`. */
  private filled(template: string, mention: Mention): string | undefined {
    const old = this.oldAt(mention);
    const names: Record<string, string> = { self: mention.self };
    for (const [was, pattern = ""] of template.matchAll(/\bwas\.(\w+(?:\.\w+)*)/g)) {
      const given = old?.valueAt(pattern);
      const hcl = given && old?.forInstance(given.hcl, mention.key);
      if (hcl === undefined) return undefined;
      names[was] = this.upToDate(hcl);
    }
    return substitute(template, names);
  }

  private byLogic(name: string, { self, key, from }: Mention): { hcl: string | undefined; local?: string } {
    const { context, module, block, upToDate } = this;
    const old = this.old ?? context.conversions.read(module, block);
    const found = context.target.playbook.pack.logic.reference[name]?.({
      self,
      given: (argument) => valueIn(old.body, argument),
      stored: context.environments.casesOf(block).map(({ instance }) => instance.attributes),
      lookUp: (lookup) => (from === module ? lookUp(lookup, { block, old, self, key, upToDate }) : undefined),
    });
    return found ?? { hcl: undefined };
  }

  /** It has one instance for each of the resource's. */
  private fromDataSource(
    replacement: Extract<Replacement, { dataSource: string }>,
    { key, from }: Mention,
  ): string | undefined {
    if (key === undefined || from !== this.module) return undefined;
    const { block } = this;
    const { repetition, self } = repetitionLike(block);
    const provider = block.argument("provider");
    const lines = [
      ...repetition,
      ...(provider ? [`provider = ${provider}`] : []),
      ...Object.entries(replacement.arguments).map(([name, hcl]) => `${name} = ${substitute(hcl, { self })}`),
    ];
    const address = declareDataSource(from, block, { type: replacement.dataSource, name: block.label(1), lines });
    return `${address}${key && `[${key}]`}.${replacement.attribute}`;
  }
}

/** The list, less what the old block's arguments filtered out. */
function filtered(
  { from, where, defaults = {} }: Extract<Replacement, { from: string }>,
  old: OldBlock | undefined,
): string {
  const tests = Object.entries(where).flatMap(([pattern, test]) => {
    const [given, usual] = [old?.valueAt(pattern), old && defaults[pattern]];
    const was = given && { ...given, hcl: `was.${pattern}`, uncast: `was.${pattern}` };
    if (usual !== undefined) return substitute(test, { value: withDefault(was, usual).hcl });
    if (!was) return [];
    const hcl = substitute(test, { value: uncast(was) });
    return was.mayBeNull ? `(${isNull(was)} ? true : ${hcl})` : hcl;
  });
  return tests.length > 0 ? `[for item in ${from} : item if ${tests.join(" && ")}]` : from;
}

/** How a `for` names each instance of a block. A single instance needs no `header`. */
function instancesOf(block: EditableBlock): { header?: string; self: string; key: string } {
  const isRepeated = (block.argument("for_each") ?? block.argument("count")) !== undefined;
  if (!isRepeated) return { self: addressOf(block), key: "" };
  return { header: `for key, instance in ${addressOf(block)}`, self: "instance", key: "key" };
}

/** How another block names each instance of a resource. */
function repetitionLike(resource: EditableBlock): { repetition: string[]; self: string } {
  const address = addressOf(resource);
  if (resource.argument("for_each")) return { repetition: [`for_each = ${address}`], self: "each.value" };
  if (resource.argument("count"))
    return { repetition: [`count = length(${address})`], self: `${address}[count.index]` };
  return { repetition: [], self: address };
}
