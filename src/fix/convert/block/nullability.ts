import { once, remember } from "../../../base/remember.js";
import { operand } from "../../../playbook/body.js";
import { type Expression, expressionOf, memberOf, stringOf } from "../../../terraform/hcl/syntax.js";
import { Module, Sources } from "../../source/sources.js";

const TRAVERSAL = /^[A-Za-z_][\w-]*(?:\.[\w*-]+|\[(?:[^[\]]|\[[^[\]]*\])*\])*$/;
/** What a declaration of an attribute may say without allowing null: a constant, a collection, or a type. */
const NEVER_NULL = /^(?:["[{<\d-]|(?:true|false|string|number|bool)\b|(?:list|set|map|object|tuple)\()/;

/**
 * Tells whether an expression can be null, from how the configuration declares what it names. Where it cannot tell, it
 * says yes, which costs a guard that was not needed.
 */
export class Nullability {
  private readonly open = new Set<string>();
  private readonly declarations = once(() =>
    this.sources.modules
      .flatMap((module) => module.pieces())
      .filter(({ type }) => ["variable", "locals", "module"].includes(type))
      .map(({ text }) => text)
      .join("\n"),
  );

  constructor(private readonly sources: Sources) {}

  mayBeNull(module: Module, expression: Expression): boolean {
    const { text: hcl } = expression;
    if (operand({ hcl }) !== hcl && !hcl.startsWith("<<")) return hcl.includes("?") && this.eitherBranch(module, hcl);
    if (TRAVERSAL.test(hcl)) return this.traversal(module, hcl);
    if (/^["<\d]/.test(hcl) || /^\[[^]*\]$|^\{[^]*\}$/.test(hcl)) return false;
    const { name, arguments: given = [] } = expression.call ?? {};
    if (name === "try") return given.some((one) => this.mayBeNull(module, one));
    if (name !== "lookup")
      return name === undefined || ["one", "element", "jsondecode", "tostring", "tonumber"].includes(name);
    const [, key, fallback] = given;
    const attribute = key && stringOf(key.text);
    return (
      (fallback !== undefined && this.mayBeNull(module, fallback)) ||
      (attribute !== undefined && this.isOptional(attribute) === true)
    );
  }

  private eitherBranch(module: Module, hcl: string): boolean {
    const [, whenTrue, whenFalse] = /^[^?]*\?([^?:]*):([^?:]*)$/.exec(hcl) ?? [];
    return [whenTrue, whenFalse].some((branch) => !branch || this.mayBeNull(module, expressionOf(branch.trim())));
  }

  private traversal(module: Module, hcl: string): boolean {
    if (hcl === "null") return true;
    const [, kind, name = ""] = /^(var|local)\.([\w-]+)$/.exec(hcl) ?? [];
    if (kind)
      return this.guarded(`${module.folder.path} ${hcl}`, () =>
        kind === "var" ? this.variable(module, name) : this.local(module, name),
      );
    const last = /(?:\.([\w-]+)|\["([\w-]+)"\])$/.exec(hcl);
    const attribute = last?.[1] ?? last?.[2];
    if (attribute === undefined || /^(?:each\.(?:key|value)|count\.index)$/.test(hcl) || attribute === "id")
      return false;
    return this.isOptional(attribute) ?? true;
  }

  private variable(module: Module, name: string): boolean {
    const [declared] = module.named(`variable.${name}`);
    if (declared?.argument("nullable") === "false") return false;
    if (declared?.argument("default") === "null") return true;
    return this.sources.callsOf(module).some(({ caller, call }) => {
      const given = memberOf(call.block, name)?.value;
      return given !== undefined && this.mayBeNull(caller, given);
    });
  }

  private local(module: Module, name: string): boolean {
    const [value] = module.pieces("locals").flatMap((piece) => memberOf(piece.block, name)?.value ?? []);
    return value === undefined || this.mayBeNull(module, value);
  }

  /** By every place that gives an attribute of this name a type or a value. Undefined where there is none. */
  private readonly isOptional = remember((attribute: string): boolean | undefined => {
    const text = this.declarations();
    const places = [...text.matchAll(new RegExp(String.raw`(?<![\w.-])"?${attribute}"?\s*[=:](?![=>])\s*`, "g"))];
    const values = places.map((place) => text.slice(place.index + place[0].length, place.index + 2000));
    const own = values.filter((value) => !new RegExp(String.raw`^[\w.[\]-]+\.${attribute}\s*[\n,}]`).test(value));
    return own.length === 0 ? undefined : own.some((value) => !NEVER_NULL.test(value) && !hasDefault(value));
  });

  private guarded(key: string, answer: () => boolean): boolean {
    if (this.open.has(key)) return true;
    this.open.add(key);
    try {
      return answer();
    } finally {
      this.open.delete(key);
    }
  }
}

/** Whether a text starts with `optional(TYPE, DEFAULT)`, for a default other than null. */
function hasDefault(declaration: string): boolean {
  if (!declaration.startsWith("optional(")) return false;
  let depth = 0;
  for (const { 0: mark, index } of declaration.matchAll(/[(){}[\],]/g)) {
    if (mark === "," && depth === 1) return !/^,\s*null\b/.test(declaration.slice(index));
    if (mark !== ",") depth += "({[".includes(mark) ? 1 : -1;
    if (depth === 0) return false;
  }
  return false;
}
