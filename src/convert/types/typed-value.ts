// The one place where an argument's text becomes a value. Terraform converted each argument to the type in the old
// release's schema, so that `enabled = "false"` meant false. A value does the same, before any rule sees it.
import { isObject, type Json } from "../../base/json.js";
import { once } from "../../base/remember.js";
import type { Value } from "../../block-model/value.js";
import { type Expression, literalOf, type Member } from "../../hcl/syntax.js";
import { hclValue } from "../../hcl/write-hcl.js";
import { childShape, type Shape } from "../../provider/shape.js";
import { type Names, substitute } from "../block/substitute.js";
import type { Inferred } from "./inferred.js";

/** Where an expression stands. */
export interface Context {
  /** What to write in place of some names. */
  readonly names: Names;
  /** It is given the expression with its own names. */
  readonly infer: (hcl: string) => Inferred;
}

const CASTS = { string: "tostring", number: "tonumber", bool: "tobool" } as const;

/** `shape` is the argument's type in the old release, where that is known. */
export function toValue(written: Expression, shape: Shape | undefined, rewriteContext: Context): Value {
  const uncast = substitute(written.text, rewriteContext.names);
  const inferred = once(() => rewriteContext.infer(written.text));
  const literal = once(() => converted(literalOf(unwrapped(written)), shape));
  const scalarType = shape === "string" || shape === "number" || shape === "bool" ? shape : undefined;

  const typed = once((): string => {
    const constant = literal();
    if (!scalarType || constant === null) return uncast;
    if (constant !== undefined) return constant === literalOf(written) ? uncast : hclValue(constant);
    const closing = uncast.startsWith("<<") ? "\n" : "";
    return inferred().type === scalarType ? uncast : `${CASTS[scalarType]}(${uncast}${closing})`;
  });
  const inner = (part: Expression, step: string | number): Value =>
    toValue(part, typeof shape === "object" ? childShape(shape, step) : undefined, rewriteContext);
  const keyOf = ({ key, name }: Member): string => {
    const source = written.text.slice(key.start - written.start, key.end - written.start);
    return name === undefined ? substitute(source, rewriteContext.names) : source;
  };
  // To take a list apart would lose its comments, so one that has any counts as computed.
  const hasComments = /^[[{]/.test(uncast) && /#|\/\/|\/\*/.test(uncast.replace(/"(?:[^"\\]|\\.)*"/g, ""));

  return {
    uncast,
    scalarType,
    get hcl() {
      return typed();
    },
    get literal() {
      return literal();
    },
    get mayBeNull() {
      return literal() === undefined ? inferred().nulls === "announced" : literal() === null;
    },
    get isNeverNull() {
      return literal() === undefined ? inferred().nulls === "never" : literal() !== null;
    },
    get mayBeZero() {
      return inferred().mayBeZero === true;
    },
    get isList() {
      return inferred().type === "list";
    },
    get elements() {
      return hasComments ? undefined : written.elements?.map(inner);
    },
    get members() {
      const members = hasComments ? undefined : written.members;
      return members?.map((member) => [keyOf(member), inner(member.value, member.name ?? "")] as const);
    },
  };
}

/** Terraform 0.11 made people write `"${true}"`. */
function unwrapped(expression: Expression): Expression {
  const [, inside] = /^"\$\{\s*(true|false|null|\d+|"[^"]*")\s*\}"$/.exec(expression.text) ?? [];
  return inside === undefined ? expression : { ...expression, text: inside };
}

/** A constant in a type, as Terraform converts it. One that Terraform refuses stays as it is. */
function converted(constant: Json | undefined, shape: Shape | undefined): Json | undefined {
  if (constant === undefined || constant === null || shape === undefined) return constant;
  const inside = (item: Json, step: string | number): Json =>
    converted(item, typeof shape === "object" ? childShape(shape, step) : undefined) ?? null;
  if (Array.isArray(constant)) return constant.map(inside);
  if (isObject(constant))
    return Object.fromEntries(Object.entries(constant).map(([key, item]) => [key, inside(item, key)]));
  if (shape === "string") return String(constant);
  if (typeof constant !== "string") return constant;
  if (shape === "bool" && /^(?:true|false|0|1)$/.test(constant)) return constant === "true" || constant === "1";
  return shape === "number" && /^[-+]?\.?\d[\d.eE+-]*$/.test(constant) ? Number(constant) : constant;
}
