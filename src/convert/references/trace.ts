// Follows the provider's objects through a configuration without evaluating it: through locals, splats, `for`, the
// functions that pass collections on, and the inputs and outputs of modules.
import { EditableConfiguration, EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { readBody, readExpression } from "../../hcl/read-constructs.js";
import { elementOf, type Flow, type Scope, type Use } from "./flow.js";
import { Walk } from "./walk.js";

/** Knows what the names in a configuration stand for. It remembers, so it is good only until the next edit. */
export class Tracer {
  private readonly known = new Map<string, Flow>();

  constructor(
    private readonly sources: EditableConfiguration,
    private readonly isOurs: (type: string) => boolean,
  ) {}

  flowOf(module: EditableModule, block: EditableBlock, hcl: string): Flow {
    const expression = readExpression(hcl);
    return expression && this.walk(hcl).flowOf(expression, { module, block, bound: new Map() });
  }

  /** `text` may be some arguments that stand in the block, in place of its own text. */
  usesIn(module: EditableModule, block: EditableBlock, text = block.text): Use[] {
    const [body, walk] = [readBody(text), this.walk(text)];
    if (body) walk.flowOf(body, { module, block, bound: new Map() });
    return walk.uses;
  }

  private walk(text: string): Walk {
    return new Walk((name, scope) => this.root(name, scope), text);
  }

  /** What a reference's first name stands for. */
  private root(name: string, { module, block, bound }: Scope): Flow {
    const object = (member: (inner: string) => Flow): Flow => ({
      kind: "object",
      member: (inner) => (inner === undefined ? undefined : member(inner)),
    });
    if (bound.has(name)) return bound.get(name);
    if (name === "local")
      return object((local) => this.remembered(module, `local.${local}`, () => this.local(module, local)));
    if (name === "var")
      return object((variable) => this.remembered(module, `var.${variable}`, () => this.variable(module, variable)));
    if (name === "module") return object((call) => this.call(module, call));
    if (name === "data") return object((type) => object((own) => this.declared(module, `data.${type}.${own}`)));
    if (name === "self")
      return this.isOurs(block.label(0))
        ? { kind: "instance", block, module, key: undefined, provided: [] }
        : undefined;
    if (name !== "each")
      return this.isOurs(name) ? object((own) => this.declared(module, `resource.${name}.${own}`)) : undefined;
    const forEach = (): Flow =>
      this.remembered(module, `${block.header} each`, () =>
        this.flowOf(module, block, block.argument("for_each") ?? "null"),
      );
    return object((part) => (part === "value" ? elementOf(forEach(), "each.key") : undefined));
  }

  private declared(module: EditableModule, header: string): Flow {
    const [block] = module.named(header);
    if (!block || !this.isOurs(block.label(0))) return undefined;
    return repeated(block, (key) => ({ kind: "instance", block, module, key, provided: [] }));
  }

  private local(module: EditableModule, name: string): Flow {
    const block = module.blocks("locals").find((one) => one.argument(name) !== undefined);
    return block && this.flowOf(module, block, block.argument(name) ?? "");
  }

  private variable(module: EditableModule, name: string): Flow {
    return this.sources
      .callsOf(module)
      .map(({ caller, call }) => this.flowOf(caller, call, call.argument(name) ?? "null"))
      .find(Boolean);
  }

  private call(module: EditableModule, name: string): Flow {
    const [[block], callee] = [module.named(`module.${name}`), this.sources.calleeOf(module, name)];
    if (!block || !callee) return undefined;
    const output = (own: string | undefined): Flow => {
      const [output] = callee.named(`output.${own ?? ""}`);
      return (
        output &&
        this.remembered(callee, output.header, () => this.flowOf(callee, output, output.argument("value") ?? "null"))
      );
    };
    const flow = repeated(block, () => ({ kind: "object", member: output }));
    return flow?.kind === "collection" ? { ...flow, keepsKeys: false } : flow;
  }

  /** A key's source means nothing away from its place. A name that leads back to itself holds nothing. */
  private remembered(module: EditableModule, name: string, find: () => Flow): Flow {
    const key = `${module.folder.path} ${name}`;
    if (!this.known.has(key)) {
      this.known.set(key, undefined);
      const flow = find();
      this.known.set(
        key,
        flow?.kind === "instance" && !/^(?:|\d+|"[^$]*")$/.test(flow.key ?? "") ? { ...flow, key: undefined } : flow,
      );
    }
    return this.known.get(key);
  }
}

function repeated(block: EditableBlock, one: (key: string | undefined) => Flow): Flow {
  const isMap = block.argument("for_each") !== undefined;
  if (!isMap && block.argument("count") === undefined) return one("");
  return { kind: "collection", of: one(undefined), isMap, keepsKeys: true };
}
