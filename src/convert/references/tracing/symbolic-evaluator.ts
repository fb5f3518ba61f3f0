// Works out which resource instances each part of a block or an expression holds, and collects the references to their
// attributes, so that the converter can rewrite those that the target provider has changed. In this example, it finds
// that `record` is an instance of `cloudflare_record.www`, and collects `record.hostname`:
//
//   [for record in cloudflare_record.www : record.hostname]
//
// The values here are symbolic: an instance, a collection or object of instances, or undefined if there is no instance.
import type { EditableBlock } from "../../../editable/editable-block.js";
import type { EditableModule } from "../../../editable/editable-module.js";
import {
  type AstNode,
  type BlockNode,
  type CallNode,
  type ForNode,
  nameOfStep,
  type ObjectMember,
  partsOf,
  type ReferenceStep,
  type TraversalNode,
} from "../../../hcl/ast.js";
import { stringOf } from "../../../hcl/syntax.js";
import type { Span } from "../../../hcl/tree.js";
import { quoteHcl } from "../../../state/hcl-string.js";
import { functionResult } from "./function-result.js";
import { elementOf, listOf, type SymbolicInstance, type SymbolicObject, type SymbolicValue } from "./symbolic-value.js";

/** A reference to an attribute of an instance, such as `cloudflare_record.www[*].data[0].value`. */
export interface AttributeReference {
  readonly instance: SymbolicInstance;
  /** The text before the attribute: `cloudflare_record.www[*]` in the example. */
  readonly instanceSpan: Span;
  /** The last `[*]` or `.*` before the attribute, if there is one. */
  readonly splat: ReferenceStep | undefined;
  /** The attribute and the steps after it: `.data`, `[0]` and `.value` in the example. */
  readonly steps: readonly [ReferenceStep, ...ReferenceStep[]];
}

/** The surroundings of an expression, which decide what its names mean. */
export interface Scope {
  readonly module: EditableModule;
  /** The enclosing block, which defines `each` and `self`. */
  readonly block: EditableBlock;
  /** The variables of the enclosing `for` expressions, and the iterators of the enclosing `dynamic` blocks. */
  readonly loopVariables: ReadonlyMap<string, SymbolicValue>;
}

export class SymbolicEvaluator {
  /** The references that `evaluate` has met so far. */
  readonly references: AttributeReference[] = [];

  constructor(
    /** Returns the value of a reference's first name, such as `local` in `local.zones`. */
    private readonly resolveName: (name: string, scope: Scope) => SymbolicValue,
    /** The HCL that the nodes were parsed from. */
    private readonly text: string,
  ) {}

  /** Returns the value of a node, and adds the references inside the node to `references`. */
  evaluate(node: AstNode, scope: Scope): SymbolicValue {
    switch (node.kind) {
      case "name":
        return this.resolveName(node.name, scope);
      case "traversal":
        return this.evaluateTraversal(node, scope);
      case "call":
        return this.evaluateCall(node, scope);
      case "tuple":
        return this.evaluateTuple(node, scope);
      case "object":
        return this.evaluateObject(node.members, scope);
      case "for":
        return this.evaluateFor(node, scope);
      case "conditional":
        return this.evaluateConditional(node, scope);
      case "wrapped":
        return this.evaluate(node.inner, scope);
      case "block":
        this.visitBlock(node, scope);
        return undefined;
      // These never hold an instance, but they can contain references, as `"https://${record.hostname}"` does.
      case "literal":
      case "operation":
      case "template":
      case "argument":
        this.evaluateParts(node, scope);
        return undefined;
    }
  }

  /** Evaluates the nodes directly inside a node, in order, such as a call's arguments. */
  private evaluateParts(node: AstNode, scope: Scope): SymbolicValue[] {
    return partsOf(node).map((part) => this.evaluate(part, scope));
  }

  /** Follows the steps of `local.records["a"].hostname` until one of them names an attribute of an instance. */
  private evaluateTraversal(traversal: TraversalNode, scope: Scope): SymbolicValue {
    const { source, steps } = traversal;
    // The first part is the source, such as `local`. The other parts are indexes, which can contain references too.
    let [value] = this.evaluateParts(traversal, scope);
    let splat: ReferenceStep | undefined;
    for (const [index, step] of steps.entries()) {
      const attribute = nameOfStep(step);
      if (value?.kind === "instance" && attribute !== undefined) {
        const instanceSpan = { start: source.start, end: (steps[index - 1] ?? source).end };
        this.collect(attribute, { instance: value, instanceSpan, splat, steps: [step, ...steps.slice(index + 1)] });
        return undefined;
      }
      if (step.kind === "splat") splat = step;
      value = valueAfterStep(value, step);
    }
    return splat ? listOf(value) : value;
  }

  private evaluateCall(call: CallNode, scope: Scope): SymbolicValue {
    const argumentValues = this.evaluateParts(call, scope);
    if (call.name !== "lookup") return functionResult(call, argumentValues);

    const [map, , defaultValue] = argumentValues;
    // The first argument is an ordinary map, whose elements may be instances.
    if (map?.kind !== "instance") return elementOf(map, this.textOf(call.arguments[1])) ?? defaultValue;
    this.collectLookup(map, call);
    return undefined;
  }

  /** `lookup(record, "hostname")` refers to an attribute, just as `record.hostname` does. */
  private collectLookup(instance: SymbolicInstance, call: CallNode): void {
    const [instanceSpan, key] = call.arguments;
    const attribute = stringOf(this.textOf(key));
    if (!instanceSpan || !key || attribute === undefined) return;
    const step: ReferenceStep = { kind: "key", text: attribute, start: key.start, end: key.end };
    this.collect(attribute, { instance, instanceSpan, splat: undefined, steps: [step] });
  }

  /** The first element of `[a, b]` that holds an instance is taken to represent all of them. */
  private evaluateTuple(tuple: AstNode, scope: Scope): SymbolicValue {
    return listOf(this.evaluateParts(tuple, scope).find(Boolean));
  }

  /** `test ? a : b` has the value of its first branch that holds an instance. */
  private evaluateConditional(conditional: AstNode, scope: Scope): SymbolicValue {
    const [, whenTrue, whenFalse] = this.evaluateParts(conditional, scope);
    return whenTrue ?? whenFalse;
  }

  private evaluateObject(memberNodes: readonly ObjectMember[], scope: Scope): SymbolicValue {
    const members = memberNodes.map(({ name, key, value }) => {
      if (key) this.evaluate(key, scope);
      return { name, value: this.evaluate(value, scope) };
    });
    const firstWithInstances = members.find(({ value }) => value)?.value;
    if (!firstWithInstances) return undefined;

    // A computed key, as in `{ (var.name) = ... }`, may turn out to be any name.
    const withComputedKey = members.find(({ name }) => name === undefined);
    const member = (wantedName: string | undefined): SymbolicValue => {
      if (wantedName === undefined) return firstWithInstances;
      return (members.find(({ name }) => name === wantedName) ?? withComputedKey)?.value;
    };
    return { kind: "object", member };
  }

  private evaluateFor(loop: ForNode, scope: Scope): SymbolicValue {
    const { keyName, valueName, results, filter } = loop;
    const collection = this.evaluate(loop.collection, scope);
    // The key variable holds no instance. It is declared so that it hides any outer name that is the same.
    const scopeWithKey = keyName ? withLoopVariable(scope, keyName, undefined) : scope;
    const innerScope = withLoopVariable(scopeWithKey, valueName, elementOf(collection, keyName));
    if (filter) this.evaluate(filter, innerScope);
    // The results of `{ for ... : KEY => VALUE }` are the key and the value, so the last one is the element.
    const result = results.map((node) => this.evaluate(node, innerScope)).at(-1);
    if (!result || loop.resultType === "string") return undefined;

    const isMap = loop.resultType === "object";
    // `{ for key, record in cloudflare_record.www : key => record }` has the keys of the collection that it reads.
    const copiesKeys = isMap && this.textOf(results[0]) === keyName;
    const hasInstanceKeys = copiesKeys && collection?.kind === "collection" && collection.hasInstanceKeys;
    // The HCL of an instance's key may use the loop's variables, which mean nothing outside the loop. So the key
    // becomes unknown, unless it is "", which means that the block has a single instance.
    const element = result.kind === "instance" && result.key !== "" ? { ...result, key: undefined } : result;
    return { kind: "collection", element: loop.isGrouped ? listOf(element) : element, isMap, hasInstanceKeys };
  }

  private visitBlock(block: BlockNode, scope: Scope): void {
    const forEach = block.type === "dynamic" ? argumentOf(block, "for_each") : undefined;
    if (forEach) this.visitDynamicBlock(block, forEach, scope);
    else this.evaluateParts(block, scope);
  }

  /** Inside `dynamic "origins" { for_each = cloudflare_record.www }`, `origins.value` is one of those instances. */
  private visitDynamicBlock(block: BlockNode, forEach: AstNode, scope: Scope): void {
    const element = elementOf(this.evaluate(forEach, scope), undefined);
    const iterator: SymbolicObject = { kind: "object", member: (name) => (name === "value" ? element : undefined) };
    // Without an `iterator` argument, the iterator is named after the block's label.
    const iteratorName = this.textOf(argumentOf(block, "iterator")).replaceAll('"', "") || (block.label ?? "");
    const innerScope = withLoopVariable(scope, iteratorName, iterator);
    for (const content of block.parts.filter(({ kind }) => kind === "block")) this.evaluate(content, innerScope);
  }

  /** Records a reference, unless the attribute comes from a `merge(INSTANCE, { ... })` and not from the instance. */
  private collect(attribute: string, reference: AttributeReference): void {
    if (!reference.instance.mergedAttributes.includes(attribute)) this.references.push(reference);
  }

  private textOf(span: Span | undefined): string {
    return span ? this.text.slice(span.start, span.end).trim() : "";
  }
}

/** Applies one step, such as `.name`, `[0]` or `[*]`. For a splat, it returns the value of a single element. */
function valueAfterStep(value: SymbolicValue, step: ReferenceStep): SymbolicValue {
  if (step.kind === "splat") return value?.kind === "collection" ? elementOf(value, undefined) : value;
  const name = nameOfStep(step);
  if (value?.kind === "object") return value.member(name);
  // The key is HCL: `each.key` for the step `[each.key]`, `0` for `.0`, and `"a"` for `.a`.
  const key = name === undefined ? step.text.replace(/^[.[]|\]$/g, "") : quoteHcl(name);
  return elementOf(value, key);
}

function withLoopVariable(scope: Scope, name: string, value: SymbolicValue): Scope {
  return { ...scope, loopVariables: new Map([...scope.loopVariables, [name, value]]) };
}

function argumentOf(block: BlockNode, name: string): AstNode | undefined {
  const blockArguments = block.parts.filter((part) => part.kind === "argument");
  return blockArguments.find((argument) => argument.name === name)?.value;
}
