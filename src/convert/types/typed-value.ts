// Turns the text of an argument into the `ArgumentValue` that conversion rules work on. Terraform converted each
// argument to its type in the old provider's schema, so the value gets that type too. A rule can then treat `"false"`
// and `false` alike. For an argument of type bool:
//
//   "false"   ->   false
//   var.on    ->   tobool(var.on), unless `var.on` is known to be a bool
import { isObject, type Json } from "../../base/json.js";
import { once } from "../../base/memoize.js";
import type { ArgumentValue } from "../../block-model/value.js";
import { type Expression, literalOf, type Member } from "../../hcl/syntax.js";
import { hclValue } from "../../hcl/write-hcl.js";
import { childShape, type Shape } from "../../provider/shape.js";
import { substitute, type Substitutions } from "../block/substitute.js";
import type { InferredType } from "./inferred-type.js";

export interface ExpressionContext {
  /** The names to replace in the expression, such as `each.value` with a loop's `item`. */
  readonly substitutions: Substitutions;
  /** Infers the type of an expression. It gets the expression as it is written, before the substitutions. */
  readonly inferType: (hcl: string) => InferredType;
}

const CAST_FUNCTIONS = { string: "tostring", number: "tonumber", bool: "tobool" } as const;

/**
 * Returns the value of the expression `written`. `shape` is the argument's type in the old provider's schema, if that
 * is known. Most properties of the result are getters, so a type is inferred only if a rule asks for one.
 */
export function toTypedValue(written: Expression, shape: Shape | undefined, context: ExpressionContext): ArgumentValue {
  const substituted = substitute(written.text, context.substitutions);
  const inferred = once(() => context.inferType(written.text));
  // The value of a constant, after its conversion to `shape`. It is undefined if the expression is not a constant.
  const literal = once(() => convertLiteral(literalOf(withoutInterpolation(written)), shape));
  const scalarType = shape === "string" || shape === "number" || shape === "bool" ? shape : undefined;

  const hclWithCast = once((): string => {
    const converted = literal();
    if (!scalarType || converted === null) return substituted;
    // A constant needs no cast. It keeps its spelling, unless the conversion has changed it, as from `"300"` to `300`.
    if (converted !== undefined) return converted === literalOf(written) ? substituted : hclValue(converted);
    if (inferred().type === scalarType) return substituted;
    // The end marker of a heredoc must be alone on its line.
    const lineBreak = substituted.startsWith("<<") ? "\n" : "";
    return `${CAST_FUNCTIONS[scalarType]}(${substituted}${lineBreak})`;
  });
  const childValue = (child: Expression, step: string | number): ArgumentValue =>
    toTypedValue(child, shapeOfChild(shape, step), context);
  const keyHclOf = ({ key, name }: Member): string => {
    const hcl = written.text.slice(key.start - written.start, key.end - written.start);
    const isComputed = name === undefined;
    return isComputed ? substitute(hcl, context.substitutions) : hcl;
  };
  // Taking a list or an object apart would lose the comments inside it. So a collection with comments has no `elements`
  // or `members`, and rules treat it like an expression such as `var.list`.
  const hasComments = isCollectionWithComments(substituted);

  return {
    uncast: substituted,
    scalarType,
    get hcl() {
      return hclWithCast();
    },
    get literal() {
      return literal();
    },
    get mayBeNull() {
      return literal() === undefined ? inferred().nullability === "expected" : literal() === null;
    },
    get isNeverNull() {
      return literal() === undefined ? inferred().nullability === "never" : literal() !== null;
    },
    get mayBeZero() {
      return inferred().mayBeZero === true;
    },
    get isList() {
      return inferred().type === "list";
    },
    get elements() {
      return hasComments ? undefined : written.elements?.map(childValue);
    },
    get members() {
      if (hasComments) return undefined;
      return written.members?.map((member) => [keyHclOf(member), childValue(member.value, member.name ?? "")] as const);
    },
  };
}

/** Whether `hcl` starts with `[` or `{` and has a comment. A `#` or `//` inside a string is not a comment. */
function isCollectionWithComments(hcl: string): boolean {
  if (!/^[[{]/.test(hcl)) return false;
  const withoutStrings = hcl.replace(/"(?:[^"\\]|\\.)*"/g, "");
  return /#|\/\/|\/\*/.test(withoutStrings);
}

function shapeOfChild(shape: Shape | undefined, step: string | number): Shape | undefined {
  return typeof shape === "object" ? childShape(shape, step) : undefined;
}

/** Reads `"${true}"`, the style of Terraform 0.11, as `true`. */
function withoutInterpolation(expression: Expression): Expression {
  const [, inside] = /^"\$\{\s*(true|false|null|\d+|"[^"]*")\s*\}"$/.exec(expression.text) ?? [];
  return inside === undefined ? expression : { ...expression, text: inside };
}

/**
 * Converts a constant to a type as Terraform does, such as `"300"` to 300 for a number. A constant that cannot be
 * converted, such as `"high"` for a number, is returned unchanged.
 */
function convertLiteral(literal: Json | undefined, shape: Shape | undefined): Json | undefined {
  if (literal === undefined || literal === null || shape === undefined) return literal;
  const convertChild = (child: Json, step: string | number): Json =>
    convertLiteral(child, shapeOfChild(shape, step)) ?? null;
  if (Array.isArray(literal)) return literal.map(convertChild);
  if (isObject(literal))
    return Object.fromEntries(Object.entries(literal).map(([key, child]) => [key, convertChild(child, key)]));

  if (shape === "string") return String(literal);
  if (typeof literal !== "string") return literal;
  if (shape === "bool" && /^(?:true|false|0|1)$/.test(literal)) return literal === "true" || literal === "1";
  if (shape === "number" && /^[-+]?\.?\d[\d.eE+-]*$/.test(literal)) return Number(literal);
  return literal;
}
