// Infers the type of an expression, and whether it can be null, from the declarations of what it refers to. If
// `site` is an `object({ port = optional(number) })`, then `var.site.port` is a number that is expected to be null.
import { memoize, once } from "../../base/memoize.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { type AstNode, type CallNode, type ForNode, nameOfStep, type ReferenceStep } from "../../hcl/ast.js";
import { parseExpressionAst } from "../../hcl/parse-ast.js";
import { stringOf } from "../../hcl/syntax.js";
import { attributeShape, type AttributeShapes } from "../../provider/shape.js";
import { functionResultType } from "./function-results.js";
import {
  collectionType,
  elementType,
  type InferredType,
  keyType,
  NULL_TYPE,
  objectType,
  scalarType,
  unionType,
  UNKNOWN_TYPE,
} from "./inferred-type.js";
import { typeFromConstraint } from "./type-constraint.js";

/** The types of the names that exist only around an expression: `each`, `count`, iterators and `for` variables. */
export type BoundNames = Readonly<Record<string, () => InferredType>>;

interface Scope {
  readonly module: EditableModule;
  readonly boundNames: BoundNames;
  /** The whole expression, which the offsets of its constructs refer to. */
  readonly text: string;
}

const ARITHMETIC_OPERATORS = ["+", "-", "*", "/", "%"];

export class TypeInference {
  /** For each module, the types that have been inferred so far, by references such as `var.ttl` and `local.zones`. */
  private readonly cacheOf = memoize<EditableModule, Map<string, InferredType>>(() => new Map());

  constructor(
    private readonly configuration: EditableConfiguration,
    /** Returns the types that the old provider gave the attributes of a resource type. */
    private readonly oldShapesOf: (type: string) => AttributeShapes | undefined,
  ) {}

  typeOf(module: EditableModule, hcl: string, boundNames: BoundNames = {}): InferredType {
    if (stringOf(hcl) !== undefined) return stringType(hcl);
    const node = parseExpressionAst(hcl);
    return node ? this.typeOfConstruct(node, { module, boundNames, text: hcl }) : UNKNOWN_TYPE;
  }

  /** Returns the types of `each` and `count` in a block that has this `for_each`. */
  eachAndCountFor(module: EditableModule, forEach: string | undefined): BoundNames {
    const collection = once(() => this.typeOf(module, forEach ?? "null"));
    // `for_each` takes a set only if its elements are strings.
    const valueType = (): InferredType =>
      collection().type === "set" ? scalarType("string") : elementType(collection());
    return {
      each: () =>
        objectType([
          ["key", () => scalarType("string")],
          ["value", valueType],
        ]),
      count: () => objectType([["index", () => scalarType("number")]]),
    };
  }

  private typeOfConstruct(node: AstNode, scope: Scope): InferredType {
    const typeOf = (inner: AstNode): InferredType => this.typeOfConstruct(inner, scope);
    switch (node.kind) {
      case "literal":
        return node.type === "null" ? NULL_TYPE : { ...scalarType(node.type), mayBeZero: node.isZero };
      case "template":
        return stringType(scope.text.slice(node.start, node.end));
      case "operation": {
        const isArithmetic = node.operators.every((operator) => ARITHMETIC_OPERATORS.includes(operator));
        return scalarType(isArithmetic ? "number" : "bool");
      }
      case "wrapped":
        return typeOf(node.inner);
      case "conditional":
        return unionType([typeOf(node.whenTrue), typeOf(node.whenFalse)]);
      case "tuple":
        return collectionType("list", () => unionType(node.items.map(typeOf)));
      case "object":
        return objectType(node.members.map(({ name, value }) => [name, () => typeOf(value)]));
      case "for":
        return this.typeOfFor(node, scope);
      case "call":
        return this.typeOfCall(node, scope);
      case "name":
        return this.typeOfName(node.name, scope);
      case "traversal":
        return typeAfterSteps(typeOf(node.source), node.steps);
      case "argument":
      case "block":
        return UNKNOWN_TYPE;
    }
  }

  private typeOfCall(call: CallNode, scope: Scope): InferredType {
    const argumentTypes = call.arguments.map((argument) => this.typeOfConstruct(argument, scope));
    // In `merge(maps...)`, the function gets the elements of the last argument.
    const expandedList = call.isSpread ? argumentTypes.pop() : undefined;
    if (expandedList) argumentTypes.push(elementType(expandedList));

    const [, second] = call.arguments;
    const lookupKey = second && stringOf(scope.text.slice(second.start, second.end));
    return functionResultType(call.name, argumentTypes, lookupKey);
  }

  private typeOfFor(loop: ForNode, scope: Scope): InferredType {
    const result = loop.results.at(-1);
    if (loop.resultType === "string" || !result) return scalarType("string");

    const collection = once(() => this.typeOfConstruct(loop.collection, scope));
    const boundNames: BoundNames = {
      ...scope.boundNames,
      [loop.keyName ?? ""]: () => keyType(collection()),
      [loop.valueName]: () => elementType(collection()),
    };
    const resultType = (): InferredType => this.typeOfConstruct(result, { ...scope, boundNames });
    const groupType = (): InferredType => collectionType("list", resultType);
    return collectionType(loop.resultType === "object" ? "map" : "list", loop.isGrouped ? groupType : resultType);
  }

  /** Returns the type of the first name of a reference, such as `var` in `var.ttl`. */
  private typeOfName(name: string, { module, boundNames }: Scope): InferredType {
    if (Object.hasOwn(boundNames, name)) return boundNames[name]?.() ?? UNKNOWN_TYPE;
    if (name === "path" || name === "terraform") return collectionType("map", () => scalarType("string"));
    if (name !== "var" && name !== "local") return typeOfAddressStart(this.oldShapesOf(name));

    const member = (declaredName = ""): InferredType =>
      this.cached(module, `${name}.${declaredName}`, () =>
        name === "var" ? this.typeOfVariable(module, declaredName) : this.typeOfLocal(module, declaredName),
      );
    return { type: undefined, nullability: "never", member };
  }

  private typeOfLocal(module: EditableModule, name: string): InferredType {
    // There can be several definitions, because an override file may set the local value again.
    const definitions = module.blocks("locals").flatMap((block) => block.argument(name) ?? []);
    return definitions.length > 0 ? unionType(definitions.map((hcl) => this.typeOf(module, hcl))) : UNKNOWN_TYPE;
  }

  private typeOfVariable(module: EditableModule, name: string): InferredType {
    // An override file may declare the variable again, and the last block that sets an argument wins.
    const declarations = module.blocksWithHeader(`variable.${name}`);
    const declared = (argument: string): string | undefined =>
      declarations.flatMap((block) => block.argument(argument) ?? []).at(-1);

    const defaultValue = declared("default");
    const values = defaultValue === undefined ? [] : [defaultValue];
    if (module === this.configuration.root) values.push(...this.configuration.tfvarsExpressionsOf(name));
    const passedTypes = this.typesPassedByCallers(module, name);
    const assigned = unionType([...values.map((hcl) => this.typeOf(module, hcl)), ...passedTypes]);

    const type = typeFromConstraint(parseExpressionAst(declared("type") ?? "any"), assigned);
    return declared("nullable") === "false" ? { ...type, nullability: "never" } : type;
  }

  /** Returns the type of the value in each `module` block that sets this variable. */
  private typesPassedByCallers(module: EditableModule, variableName: string): InferredType[] {
    const types: InferredType[] = [];
    for (const { caller, call } of this.configuration.callsOf(module)) {
      const hcl = call.argument(variableName);
      if (hcl === undefined) continue;
      types.push(this.typeOf(caller, hcl, this.eachAndCountFor(caller, call.argument("for_each"))));
    }
    return types;
  }

  private cached(module: EditableModule, reference: string, infer: () => InferredType): InferredType {
    const cache = this.cacheOf(module);
    if (!cache.has(reference)) {
      // A definition that refers back to itself finds this placeholder, which ends the recursion.
      cache.set(reference, UNKNOWN_TYPE);
      cache.set(reference, infer());
    }
    return cache.get(reference) ?? UNKNOWN_TYPE;
  }
}

/** Terraform converts `"0"` to 0 for an argument that takes a number. */
function stringType(hcl: string): InferredType {
  return { ...scalarType("string"), mayBeZero: hcl === '"0"' };
}

/**
 * Returns the type of the start of an address, such as `cloudflare_zone` in `cloudflare_zone.main.id`. The resource and
 * its instances are never null, and `id` is a string. Any other attribute is expected to be null at times.
 */
function typeOfAddressStart(shapes: AttributeShapes | undefined): InferredType {
  const member = (name: string | undefined): InferredType => {
    if (name === "id") return scalarType("string");
    if (name === undefined) return { type: undefined, nullability: "never", member };
    const shape = shapes && attributeShape(shapes, name);
    const type = shape === "string" || shape === "number" || shape === "bool" ? shape : undefined;
    return { type, nullability: "expected", member };
  };
  const resource: InferredType = { type: undefined, nullability: "never", member };
  return { type: undefined, nullability: "never", member: () => resource };
}

/** Follows steps such as `.rules[0].action` or `[*].id` from a value of the type `source`. */
function typeAfterSteps(source: InferredType, [step, ...laterSteps]: readonly ReferenceStep[]): InferredType {
  if (!step) return source;
  if (step.kind !== "splat") return typeAfterSteps(source.member(nameOfStep(step)), laterSteps);

  // The result is not known if the source may or may not be a list. Nor is it for the legacy splat, because the index
  // in `a.*.b[0]` applies to the resulting list and not to each `b`.
  if (source.type === undefined || step.text === ".*")
    return { ...UNKNOWN_TYPE, nullability: laterSteps.length > 1 ? "expected" : "never" };

  // A splat puts a single value into a list, and makes an empty list of null.
  const isCollection = source.type === "list" || source.type === "set";
  const element: InferredType = isCollection ? elementType(source) : { ...source, nullability: "never" };
  return collectionType("list", () => typeAfterSteps(element, laterSteps));
}
