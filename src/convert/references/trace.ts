// Follows the provider's objects through a configuration without evaluating it: through locals, splats, `for`, the
// functions that pass collections on, and the inputs and outputs of modules.
import { EditableBlock } from "../../editable/source-file.js";
import { EditableConfiguration, EditableModule } from "../../editable/sources.js";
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

  flowOf(module: EditableModule, piece: EditableBlock, hcl: string): Flow {
    const expression = readExpression(hcl);
    return expression && this.walk(hcl).flowOf(expression, { module, piece, bound: new Map() });
  }

  /** `text` may be some arguments that stand in the block, in place of its own text. */
  usesIn(module: EditableModule, piece: EditableBlock, text = piece.text): Use[] {
    const [body, walk] = [readBody(text), this.walk(text)];
    if (body) walk.flowOf(body, { module, piece, bound: new Map() });
    return walk.uses;
  }

  private walk(text: string): Walk {
    return new Walk((name, scope) => this.root(name, scope), text);
  }

  /** What a reference's first name stands for. */
  private root(name: string, { module, piece, bound }: Scope): Flow {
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
      return this.isOurs(piece.label(0))
        ? { kind: "instance", piece, module, key: undefined, provided: [] }
        : undefined;
    if (name !== "each")
      return this.isOurs(name) ? object((own) => this.declared(module, `resource.${name}.${own}`)) : undefined;
    const forEach = (): Flow =>
      this.remembered(module, `${piece.header} each`, () =>
        this.flowOf(module, piece, piece.argument("for_each") ?? "null"),
      );
    return object((part) => (part === "value" ? elementOf(forEach(), "each.key") : undefined));
  }

  private declared(module: EditableModule, header: string): Flow {
    const [piece] = module.named(header);
    if (!piece || !this.isOurs(piece.label(0))) return undefined;
    return repeated(piece, (key) => ({ kind: "instance", piece, module, key, provided: [] }));
  }

  private local(module: EditableModule, name: string): Flow {
    const piece = module.pieces("locals").find((one) => one.argument(name) !== undefined);
    return piece && this.flowOf(module, piece, piece.argument(name) ?? "");
  }

  private variable(module: EditableModule, name: string): Flow {
    return this.sources
      .callsOf(module)
      .map(({ caller, call }) => this.flowOf(caller, call, call.argument(name) ?? "null"))
      .find(Boolean);
  }

  private call(module: EditableModule, name: string): Flow {
    const [[piece], callee] = [module.named(`module.${name}`), this.sources.calleeOf(module, name)];
    if (!piece || !callee) return undefined;
    const output = (own: string | undefined): Flow => {
      const [block] = callee.named(`output.${own ?? ""}`);
      return (
        block &&
        this.remembered(callee, block.header, () => this.flowOf(callee, block, block.argument("value") ?? "null"))
      );
    };
    const flow = repeated(piece, () => ({ kind: "object", member: output }));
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

function repeated(piece: EditableBlock, one: (key: string | undefined) => Flow): Flow {
  const isMap = piece.argument("for_each") !== undefined;
  if (!isMap && piece.argument("count") === undefined) return one("");
  return { kind: "collection", of: one(undefined), isMap, keepsKeys: true };
}
