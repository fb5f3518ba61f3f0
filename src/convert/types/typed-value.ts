// The one place where the text of an argument becomes the value that rules work on. Terraform converted each argument
// to the type in the old provider's schema, so the value gets that type too. For an argument of type bool:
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
  readonly substitutions: Substitutions;
  /** Is called with the expression as it is written, before the substitutions. */
  readonly inferType: (hcl: string) => InferredType;
}

const CAST_FUNCTIONS = { string: "tostring", number: "tonumber", bool: "tobool" } as const;

/**
 * `shape` is the argument's type in the old provider, if that is known. Most properties of the result are getters, so
 * a type is inferred only if a rule asks for it.
 */
export function toTypedValue(written: Expression, shape: Shape | undefined, context: ExpressionContext): ArgumentValue {
  const substituted = substitute(written.text, context.substitutions);
  const inferred = once(() => context.inferType(written.text));
  const literal = once(() => convertLiteral(literalOf(withoutInterpolation(written)), shape));
  const scalarType = shape === "string" || shape === "number" || shape === "bool" ? shape : undefined;

  const hclWithCast = once((): string => {
    const converted = literal();
    if (!scalarType || converted === null) return substituted;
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
  // Taking a list or an object apart would lose the comments inside it, so one with comments is treated as computed.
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

/** Converts a constant to a type as Terraform does, such as `"300"` to 300. One that Terraform refuses is unchanged. */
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
