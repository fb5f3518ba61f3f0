// Parses HCL into the abstract syntax tree (ast.ts), which `tfmend fix` reads to follow references and infer types. For
// example, `var.hosts[0]` becomes a `traversal` with the source `var` and two steps, `hosts` and `[0]`.
//
// The text is first parsed by the tree-sitter grammar (tree.ts). This file converts the grammar's nodes, whose types
// have names such as `get_attr`, and corrects the places in which the grammar groups them wrongly.
import { isHclIdentifier } from "../state/address.js";
import type { AstNode, ForNode, ObjectMember, ReferenceStep } from "./ast.js";
import { stringOf } from "./syntax.js";
import { childrenOf, descendants, type GrammarNode, parseTree, type Span } from "./tree.js";

/**
 * Parses blocks and arguments, such as a whole file, into one block node whose type is "". Returns undefined if the
 * text is not valid HCL.
 */
export function parseBodyAst(text: string): AstNode | undefined {
  const root = parseTree(text);
  return root && new AstBuilder(root, text).read(root);
}

/**
 * Parses one expression, such as `var.a[0]`. The offsets count from the start of `hcl`. Returns undefined if it is not
 * valid.
 */
export function parseExpressionAst(hcl: string): AstNode | undefined {
  // The grammar parses only whole files, so the expression is parsed as the value of an argument.
  const prefix = "x = ";
  const root = parseTree(`${prefix}${hcl}\n`);
  const shifted = ({ type, start, end, children }: GrammarNode): GrammarNode => ({
    type,
    start: start - prefix.length,
    end: end - prefix.length,
    children: children.map(shifted),
  });
  const [attribute] = childrenOf(childrenOf(root, "body")[0], "attribute");
  const [expression] = childrenOf(attribute, "expression").map(shifted);
  return expression && new AstBuilder(expression, hcl).read(expression);
}

const LITERAL_TYPES = { string_lit: "string", numeric_lit: "number", bool_lit: "bool", null_lit: "null" } as const;
/** A node of these types has one child and adds nothing to it, so the child is read in its place. */
const SINGLE_CHILD_TYPES = ["literal_value", "collection_value", "for_expr", "template_expr", "template_directive"];
const OPERATION_TYPES = ["operation", "unary_operation", "binary_operation"];
/** The steps of a reference: `.name`, `[0]` and `[*]`. */
const STEP_TYPES = ["get_attr", "index", "splat"];
const TEMPLATE_PART_TYPES = ["template_interpolation", "template_directive", "template_if_intro"];

/** A step of a reference and, for an index such as `[count.index]`, the expression in its brackets. */
interface StepWithKey {
  readonly step: ReferenceStep;
  readonly key: GrammarNode | undefined;
}

class AstBuilder {
  /**
   * Every step in the text, by the offset at which it starts. The grammar may attach the `.b` of `x + a.b` to the whole
   * sum, so a step is matched to its expression by position, and not by the tree.
   */
  private readonly stepsByStart = new Map<number, StepWithKey>();

  constructor(
    root: GrammarNode,
    private readonly text: string,
  ) {
    for (const node of descendants(root)) {
      const step = this.stepOf(node);
      const [key] = childrenOf(childrenOf(node, "new_index")[0], "expression");
      if (step) this.stepsByStart.set(node.start, { step, key });
    }
  }

  read(node: GrammarNode): AstNode {
    const { type, start, end } = node;
    const span = { start, end };
    if (type in LITERAL_TYPES)
      return {
        ...span,
        kind: "literal",
        type: LITERAL_TYPES[type as keyof typeof LITERAL_TYPES],
        isZero: this.text.slice(start, end) === "0",
      };
    if (SINGLE_CHILD_TYPES.includes(type)) return this.read(this.child(node));
    switch (type) {
      case "config_file":
      case "block":
        return this.block(node);
      case "attribute":
        return { ...span, kind: "argument", name: this.textOf(node.children[0]), value: this.expressionIn(node) };
      case "expression":
        return this.formula(node);
      case "conditional":
        return this.conditional(node);
      case "variable_expr":
        return { ...span, kind: "name", name: this.textOf(node) };
      case "function_call":
        return this.call(node);
      case "tuple":
        return { ...span, kind: "tuple", items: this.expressionsIn(node) };
      case "object":
        return {
          ...span,
          kind: "object",
          members: childrenOf(node, "object_elem").map((element) => this.member(element)),
        };
      case "for_tuple_expr":
      case "for_object_expr":
      case "template_for":
        return this.loop(node);
      case "quoted_template":
      case "heredoc_template":
      case "template_if":
        return this.template(node);
      default:
        throw new Error(`tfmend does not know HCL's ${type}.`);
    }
  }

  private block(node: GrammarNode): AstNode {
    const [type = "", label] = childrenOf(node, "identifier", "string_lit").map((word) =>
      this.textOf(word).replaceAll('"', ""),
    );
    const parts = childrenOf(childrenOf(node, "body")[0], "attribute", "block").map((part) => this.read(part));
    return { start: node.start, end: node.end, kind: "block", type, label, parts };
  }

  /** Reads one operand with its steps, such as `a.b`, or several operands with operators between them. */
  private formula(node: GrammarNode): AstNode {
    const operators: string[] = [];
    const operands: AstNode[] = [];
    const collect = (parent: GrammarNode): void => {
      const children = parent.children.filter(({ type }) => type !== "comment" && !STEP_TYPES.includes(type));
      for (const [index, child] of children.entries()) {
        if (OPERATION_TYPES.includes(child.type)) {
          collect(child);
        } else if (child.type === "expression") {
          operands.push(this.withSteps(this.parenthesised(child, children, index)));
        } else if (/^[a-z]/.test(child.type)) {
          // The type of an operand is a word, such as `variable_expr`. The type of an operator is its symbol.
          operands.push(this.withSteps(this.read(child)));
        } else if (!"()".includes(child.type) && child.end > child.start) {
          // An operator of zero length is skipped. It is a `!` that `respellForGrammar` added to help the grammar, and
          // is not in the user's text.
          operators.push(child.type);
        }
      }
    };
    collect(node);
    const [first] = operands;
    if (first && operators.length === 0) return first;
    return { start: node.start, end: operands.at(-1)?.end ?? node.end, kind: "operation", operators, operands };
  }

  /** Reads `(inner)`. The parentheses are the siblings before and after `index`. */
  private parenthesised(inner: GrammarNode, siblings: readonly GrammarNode[], index: number): AstNode {
    const opening = siblings[index - 1] ?? inner;
    const closing = siblings[index + 1] ?? inner;
    return { start: opening.start, end: closing.end, kind: "wrapped", inner: this.read(inner) };
  }

  /** Returns a traversal of `source` with the steps that follow it in the text, or `source` itself if none does. */
  private withSteps(source: AstNode): AstNode {
    const steps: ReferenceStep[] = [];
    const keys: AstNode[] = [];
    for (let next = this.stepAfter(source); next; next = this.stepAfter(next.step)) {
      steps.push(next.step);
      if (next.key) keys.push(this.read(next.key));
    }
    const last = steps.at(-1);
    return last ? { start: source.start, end: last.end, kind: "traversal", source, steps, keys } : source;
  }

  /** Returns the step that follows a span in the text, with only spaces and comments between the two. */
  private stepAfter({ end }: Span): StepWithKey | undefined {
    const spacesAndComments = /(?:\s|\/\*[^]*?\*\/|(?:#|\/\/).*)*/y;
    spacesAndComments.lastIndex = end;
    const skipped = spacesAndComments.exec(this.text)?.[0].length ?? 0;
    return this.stepsByStart.get(end + skipped);
  }

  /** Returns the step that a grammar node is, or undefined for any other node. */
  private stepOf({ type, start, end, children }: GrammarNode): ReferenceStep | undefined {
    if (type === "index") return { kind: "index", text: this.text.slice(start, end), start, end };
    if (type === "[*]" || type === ".*") return { kind: "splat", text: type, start, end };
    const name = children.at(-1);
    return type === "get_attr" && name ? { kind: "name", text: this.textOf(name), start: name.start, end } : undefined;
  }

  private conditional(node: GrammarNode): AstNode {
    const [test, whenTrue, whenFalse] = this.expressionsIn(node);
    if (!test || !whenTrue || !whenFalse) throw new Error("A conditional lacks a part.");
    // The grammar reads `a ? b : c ? d : e` as `(a ? b : c) ? d : e`, but HCL means `a ? b : (c ? d : e)`. So if the
    // test is itself a conditional, this node moves into that conditional's last branch.
    const regrouped = (first: AstNode): AstNode =>
      first.kind === "conditional"
        ? { ...first, end: node.end, whenFalse: regrouped(first.whenFalse) }
        : { start: first.start, end: node.end, kind: "conditional", test: first, whenTrue, whenFalse };
    return regrouped(test);
  }

  private call(node: GrammarNode): AstNode {
    const [argumentList] = childrenOf(node, "function_arguments");
    return {
      start: node.start,
      end: node.end,
      kind: "call",
      name: this.textOf(node.children[0]),
      arguments: this.expressionsIn(argumentList),
      isSpread: childrenOf(argumentList, "ellipsis").length > 0,
    };
  }

  /**
   * Reads a member of an object. A bare word as the key, such as the `a` in `{ a = 1 }`, is a name and not a reference.
   */
  private member(node: GrammarNode): ObjectMember {
    const [key, value] = this.expressionsIn(node);
    if (!key || !value) throw new Error("A member of an object lacks a part.");
    const keyText = this.textOf(key);
    const name = isHclIdentifier(keyText) ? keyText : stringOf(keyText);
    return { name, key: name === undefined ? key : undefined, value };
  }

  private loop(node: GrammarNode): ForNode {
    const [intro = node] = childrenOf(node, "for_intro", "template_for_start");
    const [filter] = childrenOf(node, "for_cond");
    // The names are `[key, value]`, or only `[value]`.
    const names = childrenOf(intro, "identifier").map((name) => this.textOf(name));
    const isTemplate = node.type === "template_for";
    const collectionType = node.type === "for_object_expr" ? "object" : "tuple";
    return {
      start: node.start,
      end: node.end,
      kind: "for",
      resultType: isTemplate ? "string" : collectionType,
      keyName: names.at(-2),
      valueName: names.at(-1) ?? "",
      collection: this.expressionIn(intro),
      results: isTemplate ? this.templateParts(node) : this.expressionsIn(node),
      filter: filter && this.expressionIn(filter),
      isGrouped: childrenOf(node, "ellipsis").length > 0,
    };
  }

  private template(node: GrammarNode): AstNode {
    const { start, end } = node;
    const parts = this.templateParts(node);
    // In `"${x}"`, one interpolation fills the quotes. Its value is x unchanged, and need not be a string.
    const isOneInterpolation = childrenOf(node, "template_interpolation").some(
      (interpolation) => interpolation.start === start + 1 && interpolation.end === end - 1,
    );
    if (node.type === "quoted_template" && isOneInterpolation && parts[0])
      return { start, end, kind: "wrapped", inner: parts[0] };
    return { start, end, kind: "template", parts };
  }

  private templateParts(node: GrammarNode): AstNode[] {
    return childrenOf(node, ...TEMPLATE_PART_TYPES).flatMap((part) =>
      part.type === "template_directive" ? this.read(part) : this.expressionsIn(part),
    );
  }

  private expressionsIn(node: GrammarNode | undefined): AstNode[] {
    return childrenOf(node, "expression").map((child) => this.read(child));
  }

  private expressionIn(node: GrammarNode): AstNode {
    return this.read(this.child(node, "expression"));
  }

  /** Returns the first child of the wanted type or, without one, the first child that is not a comment. */
  private child(node: GrammarNode, wanted?: string): GrammarNode {
    const child = node.children.find(({ type }) => (wanted ? type === wanted : type !== "comment"));
    if (!child) throw new Error(`HCL's ${node.type} lacks a part.`);
    return child;
  }

  private textOf(span: Span | undefined): string {
    return span ? this.text.slice(span.start, span.end).trim() : "";
  }
}
