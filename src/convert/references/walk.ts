import {
  type BlockConstruct,
  type CallConstruct,
  type Construct,
  type ForConstruct,
  type Hop,
  nameOfStep,
  type ObjectMember,
  partsOf,
  type Traversal,
} from "../../hcl/construct.js";
import { stringOf } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";
import { quoteHcl } from "../../state/hcl-string.js";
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
  "setunion",
  "setsubtract",
  "setintersection",
];

/** One pass over a block or an expression. It finds what each part holds, and every use of an instance's attribute. */
export class Walk {
  readonly uses: Use[] = [];

  constructor(
    private readonly rootOf: (name: string, scope: Scope) => Flow,
    private readonly text: string,
  ) {}

  flowOf(construct: Construct, scope: Scope): Flow {
    const flowsOfParts = (): Flow[] => partsOf(construct).map((part) => this.flowOf(part, scope));
    switch (construct.kind) {
      case "name":
        return this.rootOf(construct.name, scope);
      case "traversal":
        return this.traversal(construct, flowsOfParts()[0]);
      case "call":
        return this.called(construct, flowsOfParts());
      case "tuple":
        return flowList(flowsOfParts().find(Boolean));
      case "object":
        return this.object(construct.members, scope);
      case "for":
        return this.loop(construct, scope);
      case "conditional":
        return flowsOfParts().slice(1).find(Boolean);
      case "wrapped":
        return this.flowOf(construct.inner, scope);
      case "block":
        this.block(construct, scope);
        return undefined;
      case "literal":
      case "operation":
      case "template":
      case "argument":
        flowsOfParts();
        return undefined;
    }
  }

  /** In a `dynamic` block, the iterator is bound like the variable of a `for`. */
  private block({ type, label, parts }: BlockConstruct, scope: Scope): void {
    const argument = (name: string): Construct | undefined =>
      parts.flatMap((part) => (part.kind === "argument" && part.name === name ? [part.value] : []))[0];
    const collection = type === "dynamic" ? argument("for_each") : undefined;
    if (!collection) {
      for (const part of parts) this.flowOf(part, scope);
      return;
    }
    const element = elementOf(this.flowOf(collection, scope), undefined);
    const iterator = this.source(argument("iterator")).replaceAll('"', "") || (label ?? "");
    const inside = bind(scope, iterator, {
      kind: "object",
      member: (name) => (name === "value" ? element : undefined),
    });
    for (const part of parts.filter(({ kind }) => kind === "block")) this.flowOf(part, inside);
  }

  private object(members: readonly ObjectMember[], scope: Scope): Flow {
    const flows = members.map(({ name, key, value }) => {
      if (key) this.flowOf(key, scope);
      return { name, flow: this.flowOf(value, scope) };
    });
    const any = flows.find(({ flow }) => flow)?.flow;
    // A computed key may be any name.
    const named = (wanted: string): Flow =>
      (flows.find(({ name }) => name === wanted) ?? flows.find(({ name }) => name === undefined))?.flow;
    return any && { kind: "object", member: (name) => (name === undefined ? any : named(name)) };
  }

  private loop(loop: ForConstruct, scope: Scope): Flow {
    const { keyName, valueName, results, filter, gives } = loop;
    const collection = this.flowOf(loop.collection, scope);
    const withKey = keyName ? bind(scope, keyName, undefined) : scope;
    const inside = bind(withKey, valueName, elementOf(collection, keyName));
    if (filter) this.flowOf(filter, inside);
    const result = results.map((one) => this.flowOf(one, inside)).at(-1);
    if (!result || gives === "string") return undefined;

    const isMap = gives === "object";
    const hasSameKeys = isMap && this.source(results[0]) === keyName;
    const keepsKeys = hasSameKeys && collection?.kind === "collection" && collection.keepsKeys;
    const element = result.kind === "instance" && result.key !== "" ? { ...result, key: undefined } : result;
    return { kind: "collection", of: loop.isGrouped ? flowList(element) : element, isMap, keepsKeys };
  }

  private called({ name, arguments: given, isSpread }: CallConstruct, flows: readonly Flow[]): Flow {
    const found = flows.find(Boolean);
    const first = isSpread && found === flows.at(-1) ? elementOf(found, undefined) : found;
    if (name === "merge") {
      const names = given.flatMap((one) => (one.kind === "object" ? one.members : [])).map((one) => one.name ?? "");
      return first?.kind === "instance" ? { ...first, provided: [...first.provided, ...names] } : first;
    }
    if (name === "lookup" && flows[0]?.kind === "instance") return this.lookedUp(flows[0], given);
    if (name === "lookup") return elementOf(flows[0], this.source(given[1])) ?? flows[2];
    if (name === "one" || name === "element") return elementOf(first, name === "one" ? "0" : undefined);
    if (name === "values") return flowList(elementOf(first, undefined));
    if (name === "zipmap")
      return first?.kind === "collection" ? { ...first, isMap: true, keepsKeys: false } : undefined;
    if (name === "flatten") return flowList(innermost(first));
    if (!PASSING.includes(name)) return undefined;
    return first?.kind === "collection" && name !== "try" ? { ...first, keepsKeys: false } : first;
  }

  /** `lookup(instance, "name")` names an attribute too. */
  private lookedUp(instance: Traced, [self, key]: readonly Construct[]): Flow {
    const name = stringOf(this.source(key));
    if (!self || !key || name === undefined || instance.provided.includes(name)) return undefined;
    const step: Hop = { kind: "key", text: name, start: key.start, end: key.end };
    this.uses.push({ instance, self, splat: undefined, steps: [step] });
    return undefined;
  }

  /** Takes a flow along some steps. */
  private traversal({ source, steps }: Traversal, start: Flow): Flow {
    let [flow, splat, end] = [start, undefined as Hop | undefined, source.end];
    for (const [at, step] of steps.entries()) {
      const name = nameOfStep(step);
      if (flow?.kind === "instance" && name !== undefined) {
        const self = { start: source.start, end };
        if (!flow.provided.includes(name))
          this.uses.push({ instance: flow, self, splat, steps: [step, ...steps.slice(at + 1)] });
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

  private source(span: Span | undefined): string {
    return span ? this.text.slice(span.start, span.end).trim() : "";
  }
}
