// Finds the expression that replaces a reference to an attribute which the target provider (v5) lacks or has changed.
//
//   cloudflare_tunnel.site.cname     ->   "${cloudflare_zero_trust_tunnel_cloudflared.site.id}.cfargotunnel.com"
//   cloudflare_record.www.hostname   ->   local.record_www_hostname
//
// The type's playbook lists the replacements under `references`. Each has one of four keys:
//
//   expression   an HCL template, in which `self` is the instance and `was.NAME` is the old block's value for NAME
//   logic        the name of a provider-specific TypeScript function that returns the expression
//   from         a list that the reference must filter
//   dataSource   a data source that is added, and read in place of the attribute
import { isDeepStrictEqual } from "node:util";
import { valueIn } from "../../../block-model/body.js";
import { EditableBlock } from "../../../editable/editable-block.js";
import { EditableModule } from "../../../editable/editable-module.js";
import { nameOfStep, type ReferenceStep } from "../../../hcl/ast.js";
import type { ConversionPlaybook, ReferenceReplacement } from "../../../playbook-schema/fix-schema.js";
import type { Playbook } from "../../../playbook/playbook.js";
import type { TypeSchema } from "../../../provider/schema.js";
import { ArgumentRules } from "../../block/argument-rules.js";
import { OldBlock } from "../../block/old-block.js";
import { declareLocal } from "../../block/rewrite-context.js";
import { substitute } from "../../block/substitute.js";
import type { ConvertContext } from "../../context.js";
import { addressOf } from "../../conversions.js";
import { nameDerivedFrom } from "../../other-blocks/add-data-source.js";
import { convertAttributePath, type ConvertedPath } from "../attribute-path.js";
import { filteredListTemplate } from "./filtered-list.js";
import { attributeFromDataSource } from "./from-data-source.js";
import { indexFor, type InstanceReference } from "./instance-reference.js";
import { attributeOfRelatedObject } from "./related-object.js";

type Context = Pick<ConvertContext, "target" | "environments" | "conversions">;

/** A block together with the module that declares it. */
export interface BlockInModule {
  readonly module: EditableModule;
  readonly block: EditableBlock;
}

export type ReplacementFinder = (resource: BlockInModule) => AttributeReplacements;

/** A replacement with the key `expression` or `logic`. */
type ExpressionReplacement = Exclude<ReferenceReplacement, { dataSource: string } | { from: string }>;

interface ReplacementHcl {
  readonly hcl: string;
  /** If this is set, the expression belongs in a local value with this comment. */
  readonly localComment: string | undefined;
}

/** What the playbook and the schemas say about the attributes of one resource or data source. */
export class AttributeReplacements {
  /** The playbook's rules for the block's arguments. `rules.conversion` is the playbook itself. */
  readonly rules: ArgumentRules;
  /** The schema of the block's type in the target provider. */
  readonly schema: TypeSchema | undefined;
  /** The block before its conversion. It is undefined unless this run has converted the whole block. */
  readonly old: OldBlock | undefined;

  constructor(
    private readonly context: Context,
    private readonly module: EditableModule,
    private readonly block: EditableBlock,
    /** Updates the references in an expression that is copied from the old block. */
    private readonly convertExpression: (hcl: string) => string,
  ) {
    const { target, conversions } = context;
    const conversion = conversions.forNewBlock(block);
    const type = block.label(0);
    const oldType = conversion?.old.type ?? type;
    const isDataSource = block.type === "data";
    const typePlaybook = isDataSource
      ? dataSourcePlaybook(target.playbook, oldType, type)
      : target.playbook.forType(oldType, type);
    this.rules = new ArgumentRules(typePlaybook, target.playbook.pack);
    this.schema = isDataSource ? target.provider.dataSource?.(type) : target.schemaOf(type);
    this.old = conversion?.isFullConversion ? conversion.old : undefined;
  }

  /** The names of the top-level attributes whose references may need an edit. */
  get changedAttributes(): string[] {
    const { references = {}, renames = {}, arguments: argumentRules = {} } = this.rules.conversion;
    const patterns = [references, renames, argumentRules].flatMap(Object.keys);
    const namedInPlaybook = patterns.map((pattern) => pattern.replace(/\..*/, ""));
    return [...new Set([...namedInPlaybook, ...this.attributesWithChangedSchema()])];
  }

  /**
   * Returns the playbook's replacement for an attribute. The target provider may have an attribute of the same name
   * with another meaning, as it has a zone's `plan`. The replacement then applies only in the run that converts the
   * block, because in a later run a reference means the new attribute.
   */
  replacementOf(attribute: string): ReferenceReplacement | undefined {
    // Without a schema, the playbook's `stillHas` lists the names that the target provider has too.
    const isInTarget = this.schema
      ? Object.hasOwn(this.schema.attributes, attribute)
      : this.rules.conversion.stillHas?.includes(attribute) === true;
    return isInTarget && !this.old ? undefined : this.rules.conversion.references?.[attribute];
  }

  /**
   * Returns HCL for the value that the old attribute had. Returns undefined if none is known, or if the HCL needs an
   * instance key or a block that is not available at the reference.
   */
  expressionFor(attribute: string, instance: InstanceReference): string | undefined {
    const replacement = this.preferLogicToDataSource(this.replacementOf(attribute), instance);
    if (!replacement) return this.configuredValue(attribute, instance);
    if ("from" in replacement)
      return this.fillTemplate(filteredListTemplate(replacement, this.oldBlockFor(instance)), instance);

    // A data source or a local value can be read only inside its module, and only with the key of the instance.
    const key = instance.fromModule === this.module ? instance.key : undefined;
    if ("dataSource" in replacement)
      return key === undefined ? undefined : attributeFromDataSource(this.module, this.block, replacement, key);
    const local = key === undefined ? undefined : this.throughLocalValue(attribute, replacement, key);
    return local ?? this.hclFor(replacement, instance)?.hcl;
  }

  /**
   * Returns the expression that the old block set an argument to. `pattern` is the argument's dotted path, such as
   * `data.priority`. The result can replace a reference to an argument that the target provider lacks or takes in
   * another form.
   */
  configuredValue(pattern: string, instance: InstanceReference): string | undefined {
    return this.fillTemplate(`was.${pattern}`, instance);
  }

  /**
   * Converts the steps that follow the instance in a reference, such as `.ssl[0].method`. The result is "lost" if the
   * target provider lacks the attribute. A result that is "kept" with a `stepCount` of 0 means that nothing changes.
   */
  convertPath(steps: readonly ReferenceStep[]): ConvertedPath {
    const { rules, schema, old } = this;
    if (this.block.type !== "data")
      return convertAttributePath(steps, { rules, oldAttributes: old?.shapes, targetAttributes: schema?.attributes });

    // A data source's arguments only say what to search for. So a reference to `.name` stays as it is, although
    // the argument has become `filter.name`.
    const attribute = (steps[0] && nameOfStep(steps[0])) ?? "";
    const isLost = schema
      ? !Object.hasOwn(schema.attributes, attribute)
      : Boolean(rules.ruleFor(attribute)?.drop && old);
    if (isLost) return { kind: "lost", stepCount: 1, hcl: "", pattern: attribute };
    return { kind: "kept", stepCount: 0, hcl: "", pattern: attribute };
  }

  private attributesWithChangedSchema(): string[] {
    const { releases } = this.context.target.playbook.pack;
    // tfmend has no old schema for this provider, so any of the attributes may have been a nested block.
    if (!releases) return Object.keys(this.schema?.attributes ?? {});
    // tfmend stores the old schemas of resources only.
    if (this.block.type === "data") return [];
    const oldSchema = releases.oldSchemaOf(this.old?.type ?? this.block.label(0));
    return Object.entries(oldSchema?.attributes ?? {})
      .filter(([name, oldShape]) => !isDeepStrictEqual(this.schema?.attributes[name], oldShape))
      .map(([name]) => name);
  }

  /**
   * A `dataSource` replacement can name logic under `unless`. If that logic can compute the value, as it can for some
   * tunnels' tokens, this returns the logic as the replacement, and no data source is added.
   */
  private preferLogicToDataSource(
    replacement: ReferenceReplacement | undefined,
    instance: InstanceReference,
  ): ReferenceReplacement | undefined {
    const logic = replacement && "dataSource" in replacement ? replacement.unless : undefined;
    return logic !== undefined && this.runLogic(logic, instance) ? { logic } : replacement;
  }

  /**
   * Declares a local value for the attribute, and returns a reference such as `local.record_www_hostname["a"]`. If the
   * block has `count` or `for_each`, the local value is a map by instance key. Returns undefined if the replacement
   * does not ask for a local value.
   */
  private throughLocalValue(attribute: string, replacement: ExpressionReplacement, key: string): string | undefined {
    const { module, block } = this;
    const address = addressOf(block);
    const isRepeated = (block.argument("for_each") ?? block.argument("count")) !== undefined;
    // "instance" and "key" are the variables of the `for` below. The key "" means that the block has a single instance.
    const eachInstance: InstanceReference = isRepeated
      ? { self: "instance", key: "key", fromModule: module }
      : { self: address, key: "", fromModule: module };
    const value = this.hclFor(replacement, eachInstance);
    if (value?.localComment === undefined) return undefined;

    const prefix = nameDerivedFrom(this.old ?? { type: block.label(0), name: block.label(1) });
    const hcl = isRepeated ? `{\n    for key, instance in ${address} :\n    key => ${value.hcl}\n  }` : value.hcl;
    const local = declareLocal(module, block, { name: `${prefix}_${attribute}`, comment: value.localComment, hcl });
    return local + indexFor(key);
  }

  private hclFor(replacement: ExpressionReplacement, instance: InstanceReference): ReplacementHcl | undefined {
    if ("logic" in replacement) return this.runLogic(replacement.logic, instance);
    const hcl = this.fillTemplate(replacement.expression, instance);
    return hcl === undefined ? undefined : { hcl, localComment: replacement.local };
  }

  /**
   * Fills in a playbook's template: `self` becomes the instance, and `was.name` becomes the old block's expression for
   * `name`. Returns undefined if one of those expressions is not available.
   */
  private fillTemplate(template: string, instance: InstanceReference): string | undefined {
    const old = this.oldBlockFor(instance);
    const substitutions: Record<string, string> = { self: instance.self };
    for (const [placeholder, pattern = ""] of template.matchAll(/\bwas\.(\w+(?:\.\w+)*)/g)) {
      const oldValue = old?.valueAt(pattern);
      const hcl = oldValue && old?.forInstance(oldValue.hcl, instance.key);
      if (hcl === undefined) return undefined;
      substitutions[placeholder] = this.convertExpression(hcl);
    }
    return substitute(template, substitutions);
  }

  /** The old block's expressions, such as `var.name`, cannot be copied to a reference in another module. */
  private oldBlockFor({ fromModule }: InstanceReference): OldBlock | undefined {
    return fromModule === this.module ? this.old : undefined;
  }

  /**
   * Runs the logic with this name, such as `hostname`. Returns undefined if the logic has no expression for the
   * instance.
   */
  private runLogic(name: string, instance: InstanceReference): ReplacementHcl | undefined {
    const { context, module, block, convertExpression } = this;
    const old = this.old ?? context.conversions.readOldBlock(module, block);
    const isInSameModule = instance.fromModule === module;
    const result = context.target.playbook.pack.logic.reference[name]?.({
      self: instance.self,
      argumentValue: (argument) => valueIn(old.body, argument),
      // The attributes of each of the block's instances, from all states.
      stored: context.environments.casesOf(block).map((instanceCase) => instanceCase.instance.attributes),
      lookUp: (lookup) =>
        isInSameModule ? attributeOfRelatedObject({ block, old, convertExpression }, lookup, instance) : undefined,
    });
    return result && { hcl: result.hcl, localComment: result.local };
  }
}

/**
 * Playbooks list a data source by its old type. A data source that an earlier run converted is found by the new type,
 * which its playbook has under `becomes`.
 */
function dataSourcePlaybook({ dataSources }: Playbook, oldType: string, type: string): ConversionPlaybook {
  return dataSources[oldType] ?? Object.values(dataSources).find(({ becomes }) => becomes === type) ?? {};
}
