import { isDeepStrictEqual } from "node:util";
import type { Replacement } from "../../../playbook/schema/fix-schema.js";
import type { TypeSchema } from "../../../provider/schema.js";
import type { Shape } from "../../../provider/shape.js";
import type { Hop } from "../../../terraform/hcl/references.js";
import { squeezed } from "../../../terraform/hcl/syntax.js";
import { Job } from "../../job.js";
import { Piece } from "../../source/source-file.js";
import { Module } from "../../source/sources.js";
import { addressOf } from "../conversions.js";
import { followAttribute, nameOfStep } from "../follow-attribute.js";
import { OldBlock } from "../block/old-block.js";
import { Rules } from "../block/rules.js";
import { substitute } from "../block/substitute.js";

/** What the playbook and the schema say about the attributes of one resource or data source. */
export class Replacements {
  readonly rules: Rules;
  readonly schema: TypeSchema | undefined;
  /** Its block before this run converted it. */
  readonly old: OldBlock | undefined;

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    readonly piece: Piece,
  ) {
    const { playbook, conversions, inputs } = job;
    const outcome = conversions.behind(piece);
    const [type, former] = [piece.label(0), outcome?.old.type ?? piece.label(0)];
    this.old = outcome?.isWhole ? outcome.old : undefined;
    const isData = piece.type === "data";
    const succeeded = Object.values(playbook.dataSources).find(({ becomes }) => becomes === type);
    const conversion = isData ? (playbook.dataSources[former] ?? succeeded ?? {}) : playbook.entry(former, type);
    this.rules = new Rules(conversion, playbook.pack);
    this.schema = isData ? inputs.provider.dataSource?.(type) : job.schemaOf(type);
  }

  /** The attributes of the old release that a reference cannot simply go on naming. */
  get changed(): string[] {
    const { references = {}, renames = {}, arguments: rules = {} } = this.rules.conversion;
    const before =
      this.piece.type === "data"
        ? undefined
        : this.job.playbook.pack.releases?.previousSchema(this.old?.type ?? this.piece.label(0));
    const isReshaped = ([name, shape]: [string, Shape]): boolean =>
      !isDeepStrictEqual(this.schema?.attributes[name], shape);
    const reshaped = Object.entries(before?.attributes ?? {})
      .filter(isReshaped)
      .map(([name]) => name);
    // Of a provider without a catalog, any object may have been a block.
    const objects = this.job.playbook.pack.releases ? [] : Object.keys(this.schema?.attributes ?? {});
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

  /**
   * An expression for what the old attribute held. `self` is the instance, and `key` the source of its key. Undefined
   * where there is no replacement, or it takes a key or a block that is not at hand.
   */
  expressionFor(name: string, self: string, key: string | undefined, from: Module): string | undefined {
    const replacement = this.replacementOf(name);
    const isAtHome = from === this.module;
    if (replacement && "dataSource" in replacement) {
      if (key === undefined || !isAtHome) return undefined;
      return `${dataSourceFor(this.module, this.piece, replacement)}${key && `[${key}]`}.${replacement.attribute}`;
    }
    const old = isAtHome ? this.old : undefined;
    const template =
      replacement && "from" in replacement
        ? filtered(replacement, old)
        : (replacement?.expression ?? this.asConfigured(name));
    if (template === undefined) return undefined;
    const names: Record<string, string> = { self };
    for (const [was, pattern = ""] of template.matchAll(/\bwas\.(\w+(?:\.\w+)*)/g)) {
      const given = old?.valueAt(pattern);
      const hcl = given && old?.forInstance(given.hcl, key);
      if (hcl === undefined) return undefined;
      names[was] = hcl;
    }
    return substitute(template, names);
  }

  /** A data source's arguments only say what to look for, so its attributes do not follow them to their new names. */
  follow(steps: readonly Hop[]): ReturnType<typeof followAttribute> {
    if (this.piece.type !== "data") return followAttribute(steps, this.rules, this.schema?.attributes);
    const name = (steps[0] && nameOfStep(steps[0])) ?? "";
    const isLost = this.schema
      ? !Object.hasOwn(this.schema.attributes, name)
      : this.rules.at(name)?.drop === true && this.old !== undefined;
    return isLost ? "lost" : undefined;
  }

  /** An argument that the new release lacks, or takes in another form, still had the value that the old block gave it. */
  private asConfigured(name: string): string | undefined {
    const isLost = this.schema ? !Object.hasOwn(this.schema.attributes, name) : this.rules.at(name)?.drop === true;
    return isLost ? `was.${name}` : undefined;
  }
}

/** The list, less what the old block's arguments filtered out. */
function filtered({ from, where }: Extract<Replacement, { from: string }>, old: OldBlock | undefined): string {
  const tests = Object.entries(where).flatMap(([pattern, test]) => {
    const given = old?.valueAt(pattern);
    const hcl = substitute(test, { value: `was.${pattern}` });
    if (!given) return [];
    return given.mayBeNull ? `(was.${pattern} == null ? true : ${hcl})` : hcl;
  });
  return tests.length > 0 ? `[for item in ${from} : item if ${tests.join(" && ")}]` : from;
}

/** The address of a data source with one instance for each of the resource's. It is added where there is none. */
function dataSourceFor(
  module: Module,
  resource: Piece,
  replacement: Extract<Replacement, { dataSource: string }>,
): string {
  const { repetition, self } = instancesOf(resource, addressOf(resource));
  const provider = resource.argument("provider");
  const lines = [
    ...repetition,
    ...(provider ? [`provider = ${provider}`] : []),
    ...Object.entries(replacement.arguments).map(([name, hcl]) => `${name} = ${substitute(hcl, { self })}`),
  ];
  for (let name = resource.label(1); ; name += `_${replacement.attribute}`) {
    const header = `data.${replacement.dataSource}.${name}`;
    const [existing] = module.named(header);
    if (existing && !squeezed(existing.text).includes(squeezed(lines.at(-1) ?? ""))) continue;
    const body = lines.map((line) => `  ${line}\n`).join("");
    if (!existing) module.add(`data "${replacement.dataSource}" "${name}" {\n${body}}`, resource, "data");
    return header;
  }
}

function instancesOf(resource: Piece, address: string): { repetition: string[]; self: string } {
  if (resource.argument("for_each")) return { repetition: [`for_each = ${address}`], self: "each.value" };
  if (resource.argument("count"))
    return { repetition: [`count = length(${address})`], self: `${address}[count.index]` };
  return { repetition: [], self: address };
}
