import type { Json, JsonObject } from "../../base/json.js";
import { once } from "../../base/remember.js";
import { type Body, type BodyPart, hoisted, isArgument, nestedIn, valueIn } from "../../block-model/body.js";
import { inEveryTurn, type Loop } from "../../block-model/repetition.js";
import { computed, operand, type Value } from "../../block-model/value.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import { EditableModule } from "../../editable/editable-configuration.js";
import { type Block, expressionOf, memberOf } from "../../hcl/syntax.js";
import type { Attributes, Shape } from "../../provider/shape.js";
import type { Bound, Inference } from "../types/inference.js";
import type { Inferred } from "../types/inferred.js";
import { toValue } from "../types/typed-value.js";
import { type Placed, type Reading, readParts } from "./read-body.js";
import { freshNames, type Names, substitute } from "./substitute.js";

/** A `resource`, `data`, `provider` or `module` block as it was before this run touched it. */
export class OldBlock {
  /** The type of a resource or a data source. */
  readonly type: string;
  readonly name: string;
  readonly text: string;
  readonly syntax: Block;
  readonly fresh: (name: string) => string;
  readonly placed: readonly Placed[];
  private readonly repetition = once(() => this.inference.repetitionIn(this.module, this.meta("for_each")));

  constructor(
    readonly module: EditableModule,
    { text, syntax }: ParsedBlock,
    private readonly inference: Inference,
    /** The types that the old release gave its arguments, where they are known. */
    readonly shapes: Attributes | undefined,
  ) {
    [this.text, this.syntax] = [text, syntax];
    this.type = syntax.labels[0]?.name ?? "";
    this.name = syntax.labels[1]?.name ?? "";
    this.fresh = freshNames(text);
    this.placed = this.read({});
  }

  get mode(): "managed" | "data" {
    return this.syntax.type === "data" ? "data" : "managed";
  }

  /** How a reference names it. */
  get address(): string {
    return `${this.syntax.type === "data" ? "data." : ""}${this.type}.${this.name}`;
  }

  get body(): Body {
    return this.placed.map(({ part }) => part);
  }

  /** Its body with other expressions in place of some names, for use in another block. */
  bodyWith(names: Names): Body {
    return this.read(names).map(({ part }) => ({ ...part, origin: undefined }));
  }

  /** The source of one of Terraform's own arguments. */
  meta(name: string): string | undefined {
    return memberOf(this.syntax, name)?.value.text;
  }

  /** Those of some arguments that it has, as lines for another block. */
  metaLines(names: readonly string[]): string[] {
    return names.flatMap((name) => {
      const value = this.meta(name);
      return value === undefined ? [] : [`${name} = ${value}`];
    });
  }

  /** A loop over its instances, and what stands for `each` or `count` inside that. Undefined for a single instance. */
  loop(stem: string): { round: Loop; key: string; names: Names } | undefined {
    const [forEach, count] = [this.meta("for_each"), this.meta("count")];
    if (forEach !== undefined) {
      const [key, value] = [this.fresh(`${stem}_key`), this.fresh(stem)];
      return {
        round: { names: `${key}, ${value}`, collection: computed(forEach) },
        key,
        names: { "each.key": key, "each.value": value },
      };
    }
    if (count === undefined) return undefined;
    const key = this.fresh(`${stem}_index`);
    return { round: { names: key, collection: computed(`range(${count})`) }, key, names: { "count.index": key } };
  }

  /** What an expression gives for each of its instances, as a list. For one instance, the expression itself. */
  forEveryInstance(hcl: string): string {
    const loop = this.loop("instance");
    return loop ? inEveryTurn([loop.round], substitute(hcl, loop.names)) : hcl;
  }

  /** An expression that stands in the block, converted to a type. */
  typed(hcl: string, shape: Shape, names: Names = {}): Value {
    return toValue(expressionOf(hcl), shape, { names, infer: (inner) => this.infer(inner, {}) });
  }

  /** How to read it, or a block inside it. */
  reading(names: Names = {}): Reading {
    const { text, fresh, shapes } = this;
    return { text, names, shapes, fresh, bound: {}, infer: (hcl, bound) => this.infer(hcl, bound) };
  }

  /** What it gives an argument, at any depth. */
  valueAt(pattern: string): Value | undefined {
    const [name = "", ...outer] = pattern.split(".").reverse();
    return valueIn(
      outer.reduceRight((body, holder) => nestedIn(body, holder).flatMap(hoisted), this.body),
      name,
    );
  }

  /** An expression of the block's, for the instance with this key. Undefined where that takes a key and there is none. */
  forInstance(hcl: string, key: string | undefined): string | undefined {
    if (!/\b(?:each|count)\./.test(hcl)) return hcl;
    if (!key) return undefined;
    const forEach = this.meta("for_each") ?? "";
    // A set cannot be indexed, and only a `for` is sure to make a map of whatever it is.
    const asMap = forEach.startsWith("{") ? forEach : `{ for k, v in ${operand({ hcl: forEach })} : k => v }`;
    const value = forEach.startsWith("toset(") ? key : `${asMap}[${key}]`;
    return substitute(hcl, { "count.index": key, "each.key": key, "each.value": value });
  }

  private infer(hcl: string, bound: Bound): Inferred {
    return this.inference.of(this.module, hcl, { ...this.repetition(), ...bound });
  }

  private read(names: Names): Placed[] {
    const meta = this.syntax.type === "provider" ? PROVIDER_META : META;
    return readParts(this.syntax, this.reading(names)).filter(({ part }) => !meta.includes(part.name));
  }
}

/** Terraform's own arguments and blocks. */
export const META = ["count", "for_each", "provider", "depends_on", "lifecycle", "provisioner", "connection"];
const PROVIDER_META = ["alias", "version", "for_each"];

/** What the playbook's conditions can be asked of: constants as they are, and any other argument as set. */
export function knownValues(body: Body): JsonObject {
  const valueOf = (part: BodyPart): Json => {
    if (!isArgument(part)) return "a block";
    return part.value.literal === undefined ? `computed by ${part.value.hcl}` : part.value.literal;
  };
  return Object.fromEntries(body.map((part) => [part.name, valueOf(part)]));
}
