import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** No object of the API lies deeper than this, and a type that holds itself must end somewhere. */
const DEEPEST = 9;

/** Starts the fields of a body that is a list. */
export const BARE_LIST = "[].";

interface Declaration {
  readonly comment: string;
  /** What follows the type's name, up to its closing brace. */
  readonly text: string;
}

/** The types of Cloudflare's Go SDK. The code is generated and formatted, so its layout can be relied on. */
export class SdkTypes {
  private readonly sources = new Map<string, string>();
  private readonly declarations = new Map<string, Map<string, Declaration>>();

  constructor(private readonly checkout: string) {}

  source(folder: string): string {
    const path = join(this.checkout, folder);
    const names = this.sources.has(folder) || !existsSync(path) ? [] : readdirSync(path);
    const files = names.filter((name) => name.endsWith(".go") && !name.endsWith("_test.go"));
    const text = this.sources.get(folder) ?? files.map((name) => readFileSync(join(path, name), "utf8")).join("\n");
    this.sources.set(folder, text);
    return text;
  }

  /** The dotted JSON names of every field in a request's or a reply's type. A union has those of all its members. */
  patternsOf(folder: string, type: string): string[] {
    const [patterns, seen] = [new Set<string>(), new Set<string>()];
    const visit = (home: string, goType: string, prefix: string): void => {
      const inner = prefix + "*.".repeat(goType.split("map[string]").length - 1);
      if (inner !== prefix) patterns.add(inner.slice(0, -1));
      const [, owner = home, name = ""] = /(?:(\w+)\.)?(\w+)\]*$/.exec(goType) ?? [];
      const declaration = this.declarationsIn(owner).get(name);
      const key = `${owner}.${name} ${inner}`;
      if (!declaration || seen.has(key) || inner.split(".").length > DEEPEST) return;
      seen.add(key);
      for (const member of membersOf(declaration)) visit(owner, member, inner);
      for (const field of fieldsOf(declaration)) {
        const isWrapper = inner === "" && this.wrapsBody(owner, name, field.goName);
        if (!isWrapper) patterns.add(inner + field.name);
        const whole = field.types[0]?.startsWith("[]") ? BARE_LIST : "";
        for (const one of field.types) visit(owner, one, isWrapper ? whole : `${inner}${field.name}.`);
      }
    };
    visit(folder, type, "");
    return [...patterns];
  }

  /** Whether a request's body is one of its fields, and not the whole of them. */
  private wrapsBody(folder: string, type: string, field: string): boolean {
    const method = `func (r ${type}) MarshalJSON() (data []byte, err error) {\n\treturn apijson.MarshalRoot(r.${field})`;
    return type.endsWith("Params") && this.source(folder).includes(method);
  }

  private declarationsIn(folder: string): Map<string, Declaration> {
    const known = this.declarations.get(folder);
    if (known) return known;
    const found = this.source(folder).matchAll(/^((?:\/\/.*\n)*)type (\w+) (\w+ \{\n(?:\t.*\n|\n)*\}|.*)/gm);
    const byName = new Map([...found].map(([, comment = "", name = "", text = ""]) => [name, { comment, text }]));
    this.declarations.set(folder, byName);
    return byName;
  }
}

/** The other types that a declaration stands for: a union's members, or what it is an alias or a list of. */
function membersOf({ comment, text }: Declaration): string[] {
  if (text.startsWith("interface {")) return linkedTypes(comment.slice(Math.max(comment.search(/satisfied by/i), 0)));
  if (text.startsWith("struct {")) return [...text.matchAll(/^\t(?:union +)?([\w.]+)$/gm)].map(([, type = ""]) => type);
  return [text.replace(/^= /, "")];
}

function fieldsOf({ text }: Declaration): { goName: string; name: string; types: string[] }[] {
  const fields = text.matchAll(/((?:^\t\/\/.*\n)*)^\t(\w+) +(\S+) +`(?:json|query):"([^",]+)/gm);
  return [...fields]
    .map(([, comment = "", goName = "", type = "", name = ""]) => {
      const others = comment.includes("runtime type of") ? linkedTypes(comment) : [];
      return { goName, name, types: [type.replace(/^param\.Field\[/, ""), ...others] };
    })
    .filter(({ name }) => name !== "-");
}

function linkedTypes(comment: string): string[] {
  return [...comment.matchAll(/\[((?:\[\]|map\[string\])*[\w.]+)\]/g)].map(([, type = ""]) => type);
}
