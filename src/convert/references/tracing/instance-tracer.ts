// Follows the provider's resources and data sources through a configuration without running Terraform: through locals,
// `each.value`, and the variables and outputs of modules. The converter needs this to find every reference to a renamed
// attribute. For example, the tracer finds that `var.zone` in a child module is the `data.cloudflare_zone.site` that
// the caller passes, so `var.zone.account_id` reads that data source.
//
// The results are symbolic values, which say only which instances an expression holds. Undefined means none.
import { EditableBlock } from "../../../editable/editable-block.js";
import { EditableConfiguration } from "../../../editable/editable-configuration.js";
import { EditableModule } from "../../../editable/editable-module.js";
import { parseBodyAst, parseExpressionAst } from "../../../hcl/parse-ast.js";
import { type AttributeReference, type Scope, SymbolicEvaluator } from "./symbolic-evaluator.js";
import { elementOf, type SymbolicInstance, type SymbolicObject, type SymbolicValue } from "./symbolic-value.js";

/**
 * Matches an instance key that means the same everywhere: "" for no key, a number, or a string without interpolation.
 */
const CONSTANT_KEY = /^(?:|\d+|"[^$]*")$/;

/** A tracer caches the values of names, so it is valid only until the next edit of the configuration. */
export class InstanceTracer {
  private readonly cache = new Map<string, SymbolicValue>();

  constructor(
    private readonly configuration: EditableConfiguration,
    /** Whether a resource type or a data source type belongs to the provider that is being upgraded. */
    private readonly isProviderType: (type: string) => boolean,
  ) {}

  /** Returns the symbolic value of an expression that appears in the block. */
  evaluate(module: EditableModule, block: EditableBlock, hcl: string): SymbolicValue {
    const expression = parseExpressionAst(hcl);
    return expression && this.evaluatorFor(hcl).evaluate(expression, { module, block, loopVariables: new Map() });
  }

  /**
   * Returns the references to attributes of instances in a block. If `text` is passed, the arguments in `text` are
   * searched instead, as if they were in the block.
   */
  attributeReferencesIn(module: EditableModule, block: EditableBlock, text = block.text): AttributeReference[] {
    const body = parseBodyAst(text);
    const evaluator = this.evaluatorFor(text);
    if (body) evaluator.evaluate(body, { module, block, loopVariables: new Map() });
    return evaluator.references;
  }

  private evaluatorFor(text: string): SymbolicEvaluator {
    return new SymbolicEvaluator((name, scope) => this.resolveName(name, scope), text);
  }

  /** Returns the value of a reference's first name, such as `local` in `local.zones`. */
  private resolveName(firstName: string, { module, block, loopVariables }: Scope): SymbolicValue {
    if (loopVariables.has(firstName)) return loopVariables.get(firstName);
    switch (firstName) {
      case "local":
        return namespace((name) => this.localValue(module, name));
      case "var":
        return namespace((name) => this.inputVariable(module, name));
      case "module":
        return namespace((name) => this.moduleCall(module, name));
      case "data":
        return namespace((type) => namespace((name) => this.resource(module, `data.${type}.${name}`)));
      case "each":
        return namespace((name) => (name === "value" ? this.eachValue(module, block) : undefined));
      case "self":
        // The key is undefined, because no expression names the key of `self`.
        return this.isProviderType(block.label(0)) ? instanceOf(module, block, undefined) : undefined;
      default:
        if (!this.isProviderType(firstName)) return undefined;
        return namespace((name) => this.resource(module, `resource.${firstName}.${name}`));
    }
  }

  /** Returns the value of a resource or a data source. `header` is, for example, `resource.cloudflare_zone.main`. */
  private resource(module: EditableModule, header: string): SymbolicValue {
    const [block] = module.blocksWithHeader(header);
    if (!block || !this.isProviderType(block.label(0))) return undefined;
    return allInstancesOf(block, (key) => instanceOf(module, block, key));
  }

  private localValue(module: EditableModule, name: string): SymbolicValue {
    return this.cached(module, `local.${name}`, () => {
      const block = module.blocks("locals").find((locals) => locals.argument(name) !== undefined);
      return block && this.evaluateArgument(module, block, name);
    });
  }

  /** If a module has several calls, the first one that passes an instance decides the variable's value. */
  private inputVariable(module: EditableModule, name: string): SymbolicValue {
    return this.cached(module, `var.${name}`, () => {
      const calls = this.configuration.callsOf(module);
      return calls.map(({ caller, call }) => this.evaluateArgument(caller, call, name)).find(Boolean);
    });
  }

  private eachValue(module: EditableModule, block: EditableBlock): SymbolicValue {
    const forEach = this.cached(module, `${block.header} each`, () => this.evaluateArgument(module, block, "for_each"));
    return elementOf(forEach, "each.key");
  }

  private moduleCall(module: EditableModule, name: string): SymbolicValue {
    const [call] = module.blocksWithHeader(`module.${name}`);
    const callee = this.configuration.calleeOf(module, name);
    if (!call || !callee) return undefined;
    const outputs: SymbolicObject = { kind: "object", member: (output) => this.moduleOutput(callee, output ?? "") };
    const value = allInstancesOf(call, () => outputs);
    // The keys of `module.dns` select instances of the module, and not of the resources in it.
    return value?.kind === "collection" ? { ...value, hasInstanceKeys: false } : value;
  }

  private moduleOutput(module: EditableModule, name: string): SymbolicValue {
    const [output] = module.blocksWithHeader(`output.${name}`);
    return output && this.cached(module, output.header, () => this.evaluateArgument(module, output, "value"));
  }

  private evaluateArgument(module: EditableModule, block: EditableBlock, name: string): SymbolicValue {
    return this.evaluate(module, block, block.argument(name) ?? "null");
  }

  private cached(module: EditableModule, name: string, compute: () => SymbolicValue): SymbolicValue {
    const cacheKey = `${module.folder.path} ${name}`;
    if (!this.cache.has(cacheKey)) {
      // A name that is defined in terms of itself finds this `undefined`, which ends the recursion.
      this.cache.set(cacheKey, undefined);
      this.cache.set(cacheKey, withoutComputedKey(compute()));
    }
    return this.cache.get(cacheKey);
  }
}

/** Returns an object such as `local` or `var`, whose members can be read by name but cannot be listed. */
function namespace(resolve: (name: string) => SymbolicValue): SymbolicObject {
  return { kind: "object", member: (name) => (name === undefined ? undefined : resolve(name)) };
}

/**
 * `key` is the HCL of the instance's key. It is "" if the block has no `count` or `for_each`, and undefined if unknown.
 */
function instanceOf(module: EditableModule, block: EditableBlock, key: string | undefined): SymbolicInstance {
  return { kind: "instance", block, module, key, mergedAttributes: [] };
}

/** Returns what a block's address refers to: a map with `for_each`, a list with `count`, and otherwise one instance. */
function allInstancesOf(
  block: EditableBlock,
  instanceWithKey: (key: string | undefined) => SymbolicValue,
): SymbolicValue {
  const hasForEach = block.argument("for_each") !== undefined;
  if (!hasForEach && block.argument("count") === undefined) return instanceWithKey("");
  // The element has no key yet. With `hasInstanceKeys`, it gets the key by which a reference selects it.
  return { kind: "collection", element: instanceWithKey(undefined), isMap: hasForEach, hasInstanceKeys: true };
}

/**
 * Forgets an instance's key unless the key is a constant. A cached value is read from other blocks and modules, in
 * which a key such as `each.key` means something else.
 */
function withoutComputedKey(value: SymbolicValue): SymbolicValue {
  if (value?.kind !== "instance" || CONSTANT_KEY.test(value.key ?? "")) return value;
  return { ...value, key: undefined };
}
