import { once, remember } from "../../base/remember.js";
import type { EditableConfiguration, EditableModule } from "../../editable/editable-configuration.js";
import { type Construct, type ForConstruct, type Hop, nameOfStep } from "../../hcl/construct.js";
import { readExpression } from "../../hcl/read-constructs.js";
import { stringOf } from "../../hcl/syntax.js";
import { type Attributes, attributeShape } from "../../provider/shape.js";
import { resultOf } from "./function-results.js";
import { collection, either, type Inferred, keyOf, NULL, objectOf, scalar, UNKNOWN } from "./inferred.js";
import { constrained } from "./type-constraint.js";

/** What `each`, `count`, an iterator or the variable of a `for` stands for. */
export type Bound = Readonly<Record<string, () => Inferred>>;

interface Scope {
  readonly module: EditableModule;
  readonly bound: Bound;
  /** The text that the constructs' offsets count in. */
  readonly text: string;
}

const ARITHMETIC = ["+", "-", "*", "/", "%"];

/** Works out the type of an expression, and whether it can be null, from how the configuration declares what it names. */
export class Inference {
  private readonly declared = remember<EditableModule, Map<string, Inferred>>(() => new Map());

  constructor(
    private readonly sources: EditableConfiguration,
    /** The types that the old release gave a resource's attributes. */
    private readonly shapesOf: (type: string) => Attributes | undefined,
  ) {}

  of(module: EditableModule, hcl: string, bound: Bound = {}): Inferred {
    if (stringOf(hcl) !== undefined) return { ...scalar("string"), mayBeZero: hcl === '"0"' };
    const construct = readExpression(hcl);
    return construct ? this.infer(construct, { module, bound, text: hcl }) : UNKNOWN;
  }

  /** What `each` and `count` stand for in a block with this `for_each`. */
  repetitionIn(module: EditableModule, forEach: string | undefined): Bound {
    const source = once(() => this.of(module, forEach ?? "null"));
    // Terraform refuses a set with other elements than strings.
    const value = (): Inferred => (source().type === "set" ? scalar("string") : source().member(undefined));
    return {
      each: () =>
        objectOf([
          ["key", () => scalar("string")],
          ["value", value],
        ]),
      count: () => objectOf([["index", () => scalar("number")]]),
    };
  }

  private infer(construct: Construct, scope: Scope): Inferred {
    const infer = (inner: Construct): Inferred => this.infer(inner, scope);
    switch (construct.kind) {
      case "literal":
        return construct.type === "null" ? NULL : { ...scalar(construct.type), mayBeZero: construct.isZero };
      case "template":
        return { ...scalar("string"), mayBeZero: scope.text.slice(construct.start, construct.end) === '"0"' };
      case "operation":
        return scalar(construct.operators.every((one) => ARITHMETIC.includes(one)) ? "number" : "bool");
      case "wrapped":
        return infer(construct.inner);
      case "conditional":
        return either([infer(construct.whenTrue), infer(construct.whenFalse)]);
      case "tuple":
        return collection("list", () => either(construct.items.map(infer)));
      case "object":
        return objectOf(construct.members.map(({ name, value }) => [name, () => infer(value)]));
      case "for":
        return this.loop(construct, scope);
      case "call": {
        const given = construct.arguments.map(infer);
        const spread = construct.isSpread ? [...given.slice(0, -1), ...given.slice(-1).map(anyElement)] : given;
        const [, key] = construct.arguments;
        return resultOf(construct.name, spread, key && stringOf(scope.text.slice(key.start, key.end)));
      }
      case "name":
        return this.root(construct.name, scope);
      case "traversal":
        return alongSteps(infer(construct.source), construct.steps);
      case "argument":
      case "block":
        return UNKNOWN;
    }
  }

  private loop({ gives, keyName, valueName, results, isGrouped, ...loop }: ForConstruct, scope: Scope): Inferred {
    const [source, last] = [once(() => this.infer(loop.collection, scope)), results.at(-1)];
    if (gives === "string" || !last) return scalar("string");
    const bound = { ...scope.bound, [keyName ?? ""]: () => keyOf(source()), [valueName]: () => anyElement(source()) };
    const element = (): Inferred => this.infer(last, { ...scope, bound });
    return collection(gives === "object" ? "map" : "list", isGrouped ? () => collection("list", element) : element);
  }

  private root(name: string, { module, bound }: Scope): Inferred {
    if (Object.hasOwn(bound, name)) return bound[name]?.() ?? UNKNOWN;
    if (name === "path" || name === "terraform") return collection("map", () => scalar("string"));
    if (name !== "var" && name !== "local") return addressOf(this.shapesOf(name));
    const find = (own: string): Inferred => (name === "var" ? this.variable(module, own) : this.local(module, own));
    return {
      ...addressOf(undefined),
      member: (own = "") => this.remembered(module, `${name}.${own}`, () => find(own)),
    };
  }

  private local(module: EditableModule, name: string): Inferred {
    // An override file may give it another value.
    const values = module.blocks("locals").flatMap((block) => block.argument(name) ?? []);
    return values.length > 0 ? either(values.map((hcl) => this.of(module, hcl))) : UNKNOWN;
  }

  private variable(module: EditableModule, name: string): Inferred {
    const argument = (wanted: string): string | undefined =>
      module
        .named(`variable.${name}`)
        .flatMap((block) => block.argument(wanted) ?? [])
        .at(-1);
    const own = [argument("default") ?? [], module === this.sources.root ? this.sources.inputsFor(name) : []].flat();
    const passed = this.sources.callsOf(module).flatMap(({ caller, call }) => {
      const hcl = call.argument(name);
      return hcl === undefined ? [] : [this.of(caller, hcl, this.repetitionIn(caller, call.argument("for_each")))];
    });
    const given = either([...own.map((hcl) => this.of(module, hcl)), ...passed]);
    const inferred = constrained(readExpression(argument("type") ?? "any"), given);
    return argument("nullable") === "false" ? { ...inferred, nulls: "never" } : inferred;
  }

  /** A name that leads back to itself is not known. */
  private remembered(module: EditableModule, name: string, find: () => Inferred): Inferred {
    const known = this.declared(module);
    if (!known.has(name)) {
      known.set(name, UNKNOWN);
      known.set(name, find());
    }
    return known.get(name) ?? UNKNOWN;
  }
}

/** The start of an address, such as a resource's type. What it leads to exists, and its `id` is a string. */
function addressOf(shapes: Attributes | undefined): Inferred {
  const member = (name: string | undefined): Inferred => {
    if (name === "id") return scalar("string");
    const shape = shapes && name !== undefined ? attributeShape(shapes, name) : undefined;
    const type = shape === "string" || shape === "number" || shape === "bool" ? shape : undefined;
    return { type, nulls: name === undefined ? "never" : "announced", member };
  };
  return { type: undefined, nulls: "never", member: () => ({ type: undefined, nulls: "never", member }) };
}

function anyElement(source: Inferred): Inferred {
  return source.member(undefined);
}

function alongSteps(source: Inferred, [step, ...later]: readonly Hop[]): Inferred {
  if (!step) return source;
  if (step.kind !== "splat") return alongSteps(source.member(nameOfStep(step)), later);
  // A splat puts a single value into a list, and `a.*.b[0]` takes its index of that list.
  if (source.type === undefined || step.text === ".*")
    return { ...UNKNOWN, nulls: later.length > 1 ? "announced" : "never" };
  const element =
    source.type === "list" || source.type === "set" ? anyElement(source) : { ...source, nulls: "never" as const };
  return collection("list", () => alongSteps(element, later));
}
