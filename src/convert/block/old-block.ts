// A block as it was before `tfmend fix` edited it. The converter reads arguments from this snapshot while it changes
// the real block, and afterwards, when it needs an old expression for a reference or for another block.
//
//   resource "cloudflare_record" "www" { proxied = "true" }
//
// Here `type` is `cloudflare_record` and `name` is `www`. `body` has one argument, whose value is the bool `true`,
// because each value gets the type that the old provider (v4) gave its argument.
import type { Json, JsonObject } from "../../base/json.js";
import { once } from "../../base/memoize.js";
import { type Body, type BodyPart, isArgument, nestedBlocksIn, unwrapBlock, valueIn } from "../../block-model/body.js";
import { collectOverRepetitions, type Loop } from "../../block-model/repetition.js";
import { type ArgumentValue, asOperand, expressionValue } from "../../block-model/value.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { type Block, expressionOf, memberOf } from "../../hcl/syntax.js";
import type { AttributeShapes, Shape } from "../../provider/shape.js";
import type { InferredType } from "../types/inferred-type.js";
import type { BoundNames, TypeInference } from "../types/type-inference.js";
import { toTypedValue } from "../types/typed-value.js";
import { type ReadContext, readParts, type SourcePart } from "./read-body.js";
import { substitute, type Substitutions, unusedNamePicker } from "./substitute.js";

/** The arguments and blocks of a resource that belong to Terraform, and not to the provider. */
export const META_ARGUMENTS = ["count", "for_each", "provider", "depends_on", "lifecycle", "provisioner", "connection"];
const PROVIDER_META_ARGUMENTS = ["alias", "version", "for_each"];

/** A `for` loop over the instances of a block, such as `for rule_key, rule in var.rules`. */
export interface InstanceLoop {
  readonly repetition: Loop;
  /** The loop variable that has the instance's key or index, such as `rule_key`. */
  readonly key: string;
  /** Puts the loop variables in place of `each.key` and `each.value`, or of `count.index`. */
  readonly substitutions: Substitutions;
}

/**
 * A top-level block, usually a `resource`, `data`, `provider` or `module` block, as it was before this run edited it.
 */
export class OldBlock {
  /**
   * The block's first label: the type of a resource or a data source, or the name of a `module` or `provider` block.
   */
  readonly type: string;
  /** The block's second label, or "" if it has none. */
  readonly name: string;
  readonly text: string;
  readonly syntax: Block;
  /** Picks a name for a loop variable that hides nothing in the block. */
  readonly unusedName: (name: string) => string;
  /** The arguments and nested blocks with their positions in `text`. Meta-arguments are left out. */
  readonly sourceParts: readonly SourcePart[];
  private readonly eachAndCount = once(() =>
    this.inference.eachAndCountFor(this.module, this.metaArgument("for_each")),
  );

  constructor(
    readonly module: EditableModule,
    { text, syntax }: ParsedBlock,
    private readonly inference: TypeInference,
    /** The types that the old provider gave the block's arguments, if they are known. */
    readonly shapes: AttributeShapes | undefined,
  ) {
    this.text = text;
    this.syntax = syntax;
    this.type = syntax.labels[0]?.name ?? "";
    this.name = syntax.labels[1]?.name ?? "";
    this.unusedName = unusedNamePicker(text);
    this.sourceParts = this.readSourceParts({});
  }

  get mode(): "managed" | "data" {
    return this.syntax.type === "data" ? "data" : "managed";
  }

  /** The address inside its module, such as `cloudflare_record.www` or `data.cloudflare_zone.main`. */
  get address(): string {
    return `${this.syntax.type === "data" ? "data." : ""}${this.type}.${this.name}`;
  }

  /** The arguments and nested blocks, without the meta-arguments. */
  get body(): Body {
    return this.sourceParts.map(({ part }) => part);
  }

  /**
   * Returns the body for use in another block, with names such as `each.value` replaced as `substitutions` says. The
   * parts have no `origin`, because that is a position in this block.
   */
  bodyWith(substitutions: Substitutions): Body {
    return this.readSourceParts(substitutions).map(({ part }): BodyPart => ({ ...part, origin: undefined }));
  }

  /**
   * Returns the HCL of a top-level argument, such as `var.zones` for `for_each`. It works for any argument, and is the
   * only way to read a meta-argument.
   */
  metaArgument(name: string): string | undefined {
    return memberOf(this.syntax, name)?.value.text;
  }

  /** Returns a line such as `count = 2` for each of these arguments that the block has, to copy into another block. */
  metaArgumentLines(names: readonly string[]): string[] {
    const lines: string[] = [];
    for (const name of names) {
      const hcl = this.metaArgument(name);
      if (hcl !== undefined) lines.push(`${name} = ${hcl}`);
    }
    return lines;
  }

  /**
   * Returns a loop over the block's instances, or undefined if it has neither `for_each` nor `count`. With `rule` as
   * the `baseName`:
   *
   *   for_each = var.rules   ->   for rule_key, rule in var.rules
   *   count    = 2           ->   for rule_index in range(2)
   */
  instanceLoop(baseName: string): InstanceLoop | undefined {
    const forEach = this.metaArgument("for_each");
    if (forEach !== undefined) {
      const key = this.unusedName(`${baseName}_key`);
      const value = this.unusedName(baseName);
      const repetition: Loop = { names: `${key}, ${value}`, collection: expressionValue(forEach) };
      return { repetition, key, substitutions: { "each.key": key, "each.value": value } };
    }
    const count = this.metaArgument("count");
    if (count === undefined) return undefined;
    const key = this.unusedName(`${baseName}_index`);
    const repetition: Loop = { names: key, collection: expressionValue(`range(${count})`) };
    return { repetition, key, substitutions: { "count.index": key } };
  }

  /**
   * Returns HCL for a list of an expression's values in all instances. If the block has neither `for_each` nor `count`,
   * this returns the expression itself.
   *
   *   each.value.ttl   ->   [for instance_key, instance in var.records : instance.ttl]
   */
  forEveryInstance(hcl: string): string {
    const loop = this.instanceLoop("instance");
    return loop ? collectOverRepetitions([loop.repetition], substitute(hcl, loop.substitutions)) : hcl;
  }

  /**
   * Rewrites an expression from the block so that it can be used outside, for the instance whose key is the HCL `key`.
   * Returns undefined if the expression differs by instance and there is no key.
   *
   *   count.index + 1   ->   0 + 1   (key: 0)
   */
  forInstance(hcl: string, key: string | undefined): string | undefined {
    if (!/\b(?:each|count)\./.test(hcl)) return hcl;
    // The key is undefined if it is not known, and "" if the reference has no index.
    if (!key) return undefined;
    const forEach = this.metaArgument("for_each") ?? "";
    // `for_each` may be a set, which cannot be indexed. A `for` makes a map of both a set and a map.
    const asMap = forEach.startsWith("{") ? forEach : `{ for k, v in ${asOperand({ hcl: forEach })} : k => v }`;
    // In a set, `each.value` is the same as `each.key`.
    const value = forEach.startsWith("toset(") ? key : `${asMap}[${key}]`;
    return substitute(hcl, { "count.index": key, "each.key": key, "each.value": value });
  }

  /**
   * Reads an expression from the block as a value of the type `shape`, such as "number". It adds a cast if one is
   * needed.
   */
  typedValue(hcl: string, shape: Shape, substitutions: Substitutions = {}): ArgumentValue {
    return toTypedValue(expressionOf(hcl), shape, { substitutions, inferType: (inner) => this.inferType(inner, {}) });
  }

  /** Returns what `readParts` needs to read this block, or a block inside it. */
  readContext(substitutions: Substitutions = {}): ReadContext {
    return {
      text: this.text,
      substitutions,
      shapes: this.shapes,
      boundNames: {},
      inferType: (hcl, boundNames) => this.inferType(hcl, boundNames),
      unusedName: this.unusedName,
    };
  }

  /** Returns the value of an argument at any depth, such as `data.priority`, or undefined if it is not set. */
  valueAt(pattern: string): ArgumentValue | undefined {
    const blockNames = pattern.split(".");
    const argumentName = blockNames.pop() ?? "";
    let body = this.body;
    for (const blockName of blockNames) body = nestedBlocksIn(body, blockName).flatMap(unwrapBlock);
    return valueIn(body, argumentName);
  }

  private inferType(hcl: string, boundNames: BoundNames): InferredType {
    return this.inference.typeOf(this.module, hcl, { ...this.eachAndCount(), ...boundNames });
  }

  private readSourceParts(substitutions: Substitutions): SourcePart[] {
    const metaArguments = this.syntax.type === "provider" ? PROVIDER_META_ARGUMENTS : META_ARGUMENTS;
    const allParts = readParts(this.syntax, this.readContext(substitutions));
    return allParts.filter(({ part }) => !metaArguments.includes(part.name));
  }
}

/**
 * Returns a body as JSON, so that a playbook's conditions, such as `when: { attribute: match }`, can be tested on the
 * body as on a state entry. A constant keeps its value. An expression or a nested block gets a placeholder string, so
 * that it counts as set.
 */
export function valuesForConditions(body: Body): JsonObject {
  const valueOf = (part: BodyPart): Json => {
    if (!isArgument(part)) return "a block";
    return part.value.literal === undefined ? `computed by ${part.value.hcl}` : part.value.literal;
  };
  return Object.fromEntries(body.map((part) => [part.name, valueOf(part)]));
}
