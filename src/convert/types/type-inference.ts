// Infers the type of an expression, and whether it can be null, from the declarations of what it refers to. The
// converter uses the result to write a cast such as `tonumber(...)`, or a test for null, only if one is needed. If the
// variable `site` is an `object({ port = optional(number) })`, then `var.site.port` is a number that is expected to be
// null.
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
  /** The text of the whole expression. The `start` and `end` of each node are offsets into this text. */
  readonly text: string;
}

const ARITHMETIC_OPERATORS = ["+", "-", "*", "/", "%"];

export class TypeInference {
  /** For each module, the types that have been inferred so far, by references such as `var.ttl` and `local.zones`. */
  private readonly cacheOf = memoize<EditableModule, Map<string, InferredType>>(() => new Map());

  constructor(
    private readonly configuration: EditableConfiguration,
    /** Returns the shapes of a resource type's attributes, which are their types in the old provider's schema. */
    private readonly oldShapesOf: (type: string) => AttributeShapes | undefined,
  ) {}

  /** Returns the type of the expression `hcl` in a module, or `UNKNOWN_TYPE` if the expression cannot be parsed. */
  typeOf(module: EditableModule, hcl: string, boundNames: BoundNames = {}): InferredType {
    if (stringOf(hcl) !== undefined) return stringType(hcl);
    const node = parseExpressionAst(hcl);
    return node ? this.typeOfNode(node, { module, boundNames, text: hcl }) : UNKNOWN_TYPE;
  }

  /** Returns the types of `each` and `count` in a block. `forEach` is the HCL of its `for_each`, if it has one. */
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

  private typeOfNode(node: AstNode, scope: Scope): InferredType {
    const typeOf = (inner: AstNode): InferredType => this.typeOfNode(inner, scope);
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
    const argumentTypes = call.arguments.map((argument) => this.typeOfNode(argument, scope));
    // In `merge(maps...)`, the function gets the elements of the last argument.
    const expandedList = call.isSpread ? argumentTypes.pop() : undefined;
    if (expandedList) argumentTypes.push(elementType(expandedList));

    const [, second] = call.arguments;
    const lookupKey = second && stringOf(scope.text.slice(second.start, second.end));
    return functionResultType(call.name, argumentTypes, lookupKey);
  }

  private typeOfFor(loop: ForNode, scope: Scope): InferredType {
    // The results of `{ for ... : KEY => VALUE }` are the key and the value, so the last one is the element.
    const result = loop.results.at(-1);
    if (loop.resultType === "string" || !result) return scalarType("string");

    const collection = once(() => this.typeOfNode(loop.collection, scope));
    const boundNames: BoundNames = {
      ...scope.boundNames,
      // If the loop has no key variable, the name is "", which no reference can have.
      [loop.keyName ?? ""]: () => keyType(collection()),
      [loop.valueName]: () => elementType(collection()),
    };
    const resultType = (): InferredType => this.typeOfNode(result, { ...scope, boundNames });
    // In `{ for ... : KEY => VALUE... }`, the dots group the values, so each key has a list.
    const groupType = (): InferredType => collectionType("list", resultType);
    return collectionType(loop.resultType === "object" ? "map" : "list", loop.isGrouped ? groupType : resultType);
  }

  /** Returns the type of the first name of a reference, such as `var` in `var.ttl`. */
  private typeOfName(name: string, { module, boundNames }: Scope): InferredType {
    if (Object.hasOwn(boundNames, name)) return boundNames[name]?.() ?? UNKNOWN_TYPE;
    // `path.module` and `terraform.workspace` are strings.
    if (name === "path" || name === "terraform") return collectionType("map", () => scalarType("string"));
    if (name !== "var" && name !== "local") return typeOfAddressStart(this.oldShapesOf(name));

    // `var` and `local` are treated as objects whose members are the module's variables and local values.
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

/**
 * Returns the type of a string. `"0"` may be zero, because Terraform converts it for an argument that takes a number.
 */
function stringType(hcl: string): InferredType {
  return { ...scalarType("string"), mayBeZero: hcl === '"0"' };
}

/**
 * Returns the type of the start of an address, such as `cloudflare_zone` in `cloudflare_zone.main.id`. `shapes` has the
 * types of the resource's attributes, if they are known. The resource and its instances are never null, and `id` is a
 * string. Any other attribute is expected to be null at times.
 */
function typeOfAddressStart(shapes: AttributeShapes | undefined): InferredType {
  const member = (name: string | undefined): InferredType => {
    if (name === "id") return scalarType("string");
    // A step without a name is an index such as `[0]`, which selects an instance.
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

  // The type is not known if the source may or may not be a list. Nor is it known for the legacy splat, because the
  // index in `a.*.b[0]` applies to the resulting list and not to each `b`. A splat's list is never null. But if several
  // steps follow the splat, the last may select an element, which can be null.
  if (source.type === undefined || step.text === ".*")
    return { ...UNKNOWN_TYPE, nullability: laterSteps.length > 1 ? "expected" : "never" };

  // A splat puts a single value into a list, and makes an empty list of null.
  const isCollection = source.type === "list" || source.type === "set";
  const element: InferredType = isCollection ? elementType(source) : { ...source, nullability: "never" };
  return collectionType("list", () => typeAfterSteps(element, laterSteps));
}
