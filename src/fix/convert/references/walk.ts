import { isName } from "../../../state/address.js";
import { quoteHcl } from "../../../state/hcl-string.js";
import { type Hop, stepFinder } from "../../../terraform/hcl/references.js";
import { expressionOf, stringOf } from "../../../terraform/hcl/syntax.js";
import { childrenOf, type Node, type Span } from "../../../terraform/hcl/tree.js";
import { nameOfStep } from "../follow-attribute.js";
import { bind, elementOf, type Flow, flowList, innermost, type Scope, type Traced, type Use } from "./flow.js";

/** The functions whose result holds what their arguments do. */
const PASSING = [
  "try",
  "coalesce",
  "coalescelist",
  "concat",
  "tolist",
  "toset",
  "tomap",
  "distinct",
  "slice",
  "reverse",
  "sensitive",
  "nonsensitive",
];

/** One pass over the tree of a block or an expression. */
export class Walk {
  readonly uses: Use[] = [];
  private readonly stepAfter: (span: Span) => Hop | undefined;

  constructor(
    private readonly rootOf: (name: string, scope: Scope) => Flow,
    root: Node,
    private readonly text: string,
  ) {
    this.stepAfter = stepFinder(root, text);
  }

  flowOf(node: Node, scope: Scope): Flow {
    if (node.type === "block") return this.block(node, scope);
    if (node.type === "conditional")
      return childrenOf(node, "expression")
        .map((part) => this.flowOf(part, scope))
        .slice(1)
        .find(Boolean);
    const flows = node.children.map((child, at) => {
      const isBracketed =
        child.type === "expression" && node.children[at - 1]?.type === "(" && node.type !== "function_call";
      const span = isBracketed
        ? { start: node.children[at - 1]?.start ?? 0, end: node.children[at + 1]?.end ?? 0 }
        : child;
      const isTerm =
        isBracketed || ["variable_expr", "function_call", "for_expr", "collection_value"].includes(child.type);
      return isTerm ? this.chain(this.term(child, scope), span) : this.flowOf(child, scope);
    });
    return node.type === "expression" ? (node.children[0]?.type === "(" ? flows[1] : flows[0]) : undefined;
  }

  /** In a `dynamic` block, the iterator is bound like the variable of a `for`. */
  private block(node: Node, scope: Scope): Flow {
    const [type, label] = childrenOf(node, "identifier", "string_lit").map((one) =>
      this.source(one).replaceAll('"', ""),
    );
    const [body] = childrenOf(node, "body");
    const argument = (name: string): Node | undefined =>
      childrenOf(
        childrenOf(body, "attribute").find((one) => this.source(one.children[0]) === name),
        "expression",
      )[0];
    const collection = type === "dynamic" ? argument("for_each") : undefined;
    const element = collection && elementOf(this.flowOf(collection, scope), undefined);
    const iterator = collection && (this.source(argument("iterator")) || label);
    const inside = iterator
      ? bind(scope, iterator, { kind: "object", member: (name) => (name === "value" ? element : undefined) })
      : scope;
    for (const child of body?.children ?? []) if (!collection || child.type === "block") this.flowOf(child, inside);
    return undefined;
  }

  private term(node: Node, scope: Scope): Flow {
    const [inner = node] = node.children;
    if (node.type === "variable_expr") return this.rootOf(this.source(node), scope);
    if (node.type === "function_call") return this.called(node, scope);
    if (node.type === "for_expr") return this.loop(inner, scope);
    if (node.type !== "collection_value") return this.flowOf(node, scope);
    if (inner.type === "tuple")
      return flowList(
        childrenOf(inner, "expression")
          .map((item) => this.flowOf(item, scope))
          .find(Boolean),
      );
    const members = childrenOf(inner, "object_elem").map((element) => {
      const [key, value] = childrenOf(element, "expression");
      if (key && !isName(this.source(key))) this.flowOf(key, scope);
      return [this.source(key).replaceAll('"', ""), value && this.flowOf(value, scope)] as const;
    });
    const any = members.find(([, flow]) => flow)?.[1];
    return (
      any && {
        kind: "object",
        member: (name) => (name === undefined ? any : members.find(([key]) => key === name)?.[1]),
      }
    );
  }

  private loop(node: Node, scope: Scope): Flow {
    const [intro] = childrenOf(node, "for_intro");
    const names = childrenOf(intro, "identifier").map((name) => this.source(name));
    const [collection] = childrenOf(intro, "expression").map((one) => this.flowOf(one, scope));
    const key = names.at(-2);
    const inside = bind(key ? bind(scope, key, undefined) : scope, names.at(-1) ?? "", elementOf(collection, key));
    for (const filter of childrenOf(node, "for_cond")) this.flowOf(filter, inside);
    const results = childrenOf(node, "expression");
    const of = results.map((one) => this.flowOf(one, inside)).at(-1);
    const isMap = node.type === "for_object_expr";
    const keepsKeys =
      isMap && collection?.kind === "collection" && collection.keepsKeys && this.source(results[0]) === key;
    const element = of?.kind === "instance" && of.key !== "" ? { ...of, key: undefined } : of;
    return (
      element && {
        kind: "collection",
        of: childrenOf(node, "ellipsis").length ? flowList(element) : element,
        isMap,
        keepsKeys,
      }
    );
  }

  private called(node: Node, scope: Scope): Flow {
    const name = this.source(node).replace(/\s*\([^]*/, "");
    const given = childrenOf(childrenOf(node, "function_arguments")[0], "expression");
    const flows = given.map((one) => this.flowOf(one, scope));
    const first = flows.find(Boolean);
    if (name === "merge") {
      const merged = /\.\.\.\s*\)$/.test(this.source(node)) ? elementOf(first, undefined) : first;
      const names = given.flatMap(
        (one) => expressionOf(this.source(one)).members?.flatMap((member) => member.name ?? []) ?? [],
      );
      return merged?.kind === "instance" ? { ...merged, provided: [...merged.provided, ...names] } : merged;
    }
    if (name === "lookup" && first?.kind === "instance") return this.lookedUp(first, given);
    if (["one", "element", "lookup"].includes(name)) return elementOf(first, name === "one" ? "0" : undefined);
    if (name === "values") return flowList(elementOf(first, undefined));
    if (name === "zipmap")
      return first?.kind === "collection" ? { ...first, isMap: true, keepsKeys: false } : undefined;
    if (name === "flatten") return flowList(innermost(first));
    if (!PASSING.includes(name)) return undefined;
    return first?.kind === "collection" && name !== "try" ? { ...first, keepsKeys: false } : first;
  }

  /** `lookup(instance, "name")` names an attribute too. */
  private lookedUp(instance: Traced, [self, key]: readonly Node[]): Flow {
    const name = stringOf(this.source(key));
    if (self && key && name !== undefined && !instance.provided.includes(name))
      this.uses.push({
        instance,
        self,
        splat: undefined,
        steps: [{ kind: "key", text: name, start: key.start, end: key.end }],
      });
    return undefined;
  }

  /** Takes a flow along the steps that follow its term. */
  private chain(start: Flow, term: Span): Flow {
    const steps: Hop[] = [];
    for (let step = this.stepAfter(term); step; step = this.stepAfter(step)) steps.push(step);
    let [flow, splat, end] = [start, undefined as Hop | undefined, term.end];
    for (const [at, step] of steps.entries()) {
      const name = nameOfStep(step);
      if (flow?.kind === "instance" && name !== undefined) {
        if (!flow.provided.includes(name))
          this.uses.push({
            instance: flow,
            self: { start: term.start, end },
            splat,
            steps: [step, ...steps.slice(at + 1)],
          });
        return undefined;
      }
      if (step.kind === "splat")
        [flow, splat] = [flow?.kind === "collection" ? elementOf(flow, undefined) : flow, step];
      else if (flow?.kind === "object") flow = flow.member(name);
      else flow = elementOf(flow, name === undefined ? step.text.replace(/^[.[]|\]$/g, "") : quoteHcl(name));
      end = step.end;
    }
    return splat ? flowList(flow) : flow;
  }

  private source(node: Span | undefined): string {
    return node ? this.text.slice(node.start, node.end).trim() : "";
  }
}
