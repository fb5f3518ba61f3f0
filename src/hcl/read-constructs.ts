import { isName } from "../state/address.js";
import type { Construct, ForConstruct, Hop, ObjectMember } from "./construct.js";
import { stringOf } from "./syntax.js";
import { childrenOf, descendants, type Node, parseTree, type Span } from "./tree.js";

/** Some blocks or arguments, as one block without a type. Undefined where the text is not valid HCL. */
export function readBody(text: string): Construct | undefined {
  const root = parseTree(text);
  return root && new Reader(root, text).read(root);
}

/** One expression, with offsets that count in it. */
export function readExpression(hcl: string): Construct | undefined {
  const lead = "x = ";
  const root = parseTree(`${lead}${hcl}\n`);
  const shifted = ({ type, start, end, children }: Node): Node => ({
    type,
    start: start - lead.length,
    end: end - lead.length,
    children: children.map(shifted),
  });
  const [attribute] = childrenOf(childrenOf(root, "body")[0], "attribute");
  const [expression] = childrenOf(attribute, "expression").map(shifted);
  return expression && new Reader(expression, hcl).read(expression);
}

const LITERALS = { string_lit: "string", numeric_lit: "number", bool_lit: "bool", null_lit: "null" } as const;
/** They stand for the one node inside them. */
const WRAPPERS = ["literal_value", "collection_value", "for_expr", "template_expr", "template_directive"];
const OPERATIONS = ["operation", "unary_operation", "binary_operation"];
const STEPS = ["get_attr", "index", "splat"];
const TEMPLATE_PARTS = ["template_interpolation", "template_directive", "template_if_intro"];

class Reader {
  /** By where each starts. The grammar may hang the `.b` of `x + a.b` on the whole sum, so only its place tells. */
  private readonly steps = new Map<number, { hop: Hop; key: Node | undefined }>();

  constructor(
    root: Node,
    private readonly text: string,
  ) {
    for (const node of descendants(root)) {
      const hop = this.hopOf(node);
      const [key] = childrenOf(childrenOf(node, "new_index")[0], "expression");
      if (hop) this.steps.set(node.start, { hop, key });
    }
  }

  read(node: Node): Construct {
    const { type, start, end } = node;
    const span = { start, end };
    if (type in LITERALS)
      return {
        ...span,
        kind: "literal",
        type: LITERALS[type as keyof typeof LITERALS],
        isZero: this.text.slice(start, end) === "0",
      };
    if (WRAPPERS.includes(type)) return this.read(this.child(node));
    switch (type) {
      case "config_file":
      case "block":
        return this.block(node);
      case "attribute":
        return { ...span, kind: "argument", name: this.source(node.children[0]), value: this.expressionIn(node) };
      case "expression":
        return this.formula(node);
      case "conditional":
        return this.conditional(node);
      case "variable_expr":
        return { ...span, kind: "name", name: this.source(node) };
      case "function_call":
        return this.call(node);
      case "tuple":
        return { ...span, kind: "tuple", items: this.expressionsIn(node) };
      case "object":
        return { ...span, kind: "object", members: childrenOf(node, "object_elem").map((one) => this.member(one)) };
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

  private block(node: Node): Construct {
    const [type = "", label] = childrenOf(node, "identifier", "string_lit").map((one) =>
      this.source(one).replaceAll('"', ""),
    );
    const parts = childrenOf(childrenOf(node, "body")[0], "attribute", "block").map((part) => this.read(part));
    return { start: node.start, end: node.end, kind: "block", type, label, parts };
  }

  /** One term with its steps, or several with operators between them. */
  private formula(node: Node): Construct {
    const [operators, operands] = [new Array<string>(), new Array<Construct>()];
    const collect = (holder: Node): void => {
      const nodes = holder.children.filter(({ type }) => type !== "comment" && !STEPS.includes(type));
      for (const [at, child] of nodes.entries()) {
        if (OPERATIONS.includes(child.type)) collect(child);
        else if (child.type === "expression") operands.push(this.withSteps(this.bracketed(child, nodes, at)));
        else if (/^[a-z]/.test(child.type)) operands.push(this.withSteps(this.read(child)));
        // `respell` adds an operator that the text does not have.
        else if (!"()".includes(child.type) && child.end > child.start) operators.push(child.type);
      }
    };
    collect(node);
    const [first] = operands;
    if (first && operators.length === 0) return first;
    return { start: node.start, end: operands.at(-1)?.end ?? node.end, kind: "operation", operators, operands };
  }

  private bracketed(inner: Node, siblings: readonly Node[], at: number): Construct {
    const [open = inner, close = inner] = [siblings[at - 1], siblings[at + 1]];
    return { start: open.start, end: close.end, kind: "wrapped", inner: this.read(inner) };
  }

  private withSteps(source: Construct): Construct {
    const [steps, keys] = [new Array<Hop>(), new Array<Construct>()];
    for (let step = this.stepAfter(source); step; step = this.stepAfter(step.hop)) {
      steps.push(step.hop);
      if (step.key) keys.push(this.read(step.key));
    }
    const last = steps.at(-1);
    return last ? { start: source.start, end: last.end, kind: "traversal", source, steps, keys } : source;
  }

  private stepAfter({ end }: Span): { hop: Hop; key: Node | undefined } | undefined {
    const blank = /(?:\s|\/\*[^]*?\*\/|(?:#|\/\/).*)*/y;
    blank.lastIndex = end;
    return this.steps.get(end + (blank.exec(this.text)?.[0].length ?? 0));
  }

  private hopOf({ type, start, end, children }: Node): Hop | undefined {
    if (type === "index") return { kind: "index", text: this.text.slice(start, end), start, end };
    if (type === "[*]" || type === ".*") return { kind: "splat", text: type, start, end };
    const name = children.at(-1);
    return type === "get_attr" && name ? { kind: "name", text: this.source(name), start: name.start, end } : undefined;
  }

  private conditional(node: Node): Construct {
    const [test, whenTrue, whenFalse] = this.expressionsIn(node);
    if (!test || !whenTrue || !whenFalse) throw new Error("A conditional lacks a part.");
    // The grammar reads `a ? b : c ? d : e` as `(a ? b : c) ? d : e`.
    const regrouped = (first: Construct): Construct =>
      first.kind === "conditional"
        ? { ...first, end: node.end, whenFalse: regrouped(first.whenFalse) }
        : { start: first.start, end: node.end, kind: "conditional", test: first, whenTrue, whenFalse };
    return regrouped(test);
  }

  private call(node: Node): Construct {
    const [given] = childrenOf(node, "function_arguments");
    return {
      start: node.start,
      end: node.end,
      kind: "call",
      name: this.source(node.children[0]),
      arguments: this.expressionsIn(given),
      isSpread: childrenOf(given, "ellipsis").length > 0,
    };
  }

  /** A bare word before `=` is a name, and no reference. */
  private member(node: Node): ObjectMember {
    const [key, value] = this.expressionsIn(node);
    if (!key || !value) throw new Error("A member of an object lacks a part.");
    const written = this.source(key);
    const name = isName(written) ? written : stringOf(written);
    return { name, key: name === undefined ? key : undefined, value };
  }

  private loop(node: Node): ForConstruct {
    const [intro = node] = childrenOf(node, "for_intro", "template_for_start");
    const [filter] = childrenOf(node, "for_cond");
    const names = childrenOf(intro, "identifier").map((name) => this.source(name));
    const isTemplate = node.type === "template_for";
    const collects = node.type === "for_object_expr" ? "object" : "tuple";
    return {
      start: node.start,
      end: node.end,
      kind: "for",
      gives: isTemplate ? "string" : collects,
      keyName: names.at(-2),
      valueName: names.at(-1) ?? "",
      collection: this.expressionIn(intro),
      results: isTemplate ? this.templateParts(node) : this.expressionsIn(node),
      filter: filter && this.expressionIn(filter),
      isGrouped: childrenOf(node, "ellipsis").length > 0,
    };
  }

  private template(node: Node): Construct {
    const { start, end } = node;
    const parts = this.templateParts(node);
    const isAlone = childrenOf(node, "template_interpolation").some(
      (one) => one.start === start + 1 && one.end === end - 1,
    );
    if (node.type === "quoted_template" && isAlone && parts[0]) return { start, end, kind: "wrapped", inner: parts[0] };
    return { start, end, kind: "template", parts };
  }

  private templateParts(node: Node): Construct[] {
    return childrenOf(node, ...TEMPLATE_PARTS).flatMap((part) =>
      part.type === "template_directive" ? this.read(part) : this.expressionsIn(part),
    );
  }

  private expressionsIn(node: Node | undefined): Construct[] {
    return childrenOf(node, "expression").map((child) => this.read(child));
  }

  private expressionIn(node: Node): Construct {
    return this.read(this.child(node, "expression"));
  }

  private child(node: Node, wanted?: string): Node {
    const child = node.children.find(({ type }) => (wanted ? type === wanted : type !== "comment"));
    if (!child) throw new Error(`HCL's ${node.type} lacks a part.`);
    return child;
  }

  private source(span: Span | undefined): string {
    return span ? this.text.slice(span.start, span.end).trim() : "";
  }
}
