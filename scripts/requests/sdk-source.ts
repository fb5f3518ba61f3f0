import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Operation {
  readonly method: string;
  /** With `{}` for each parameter. */
  readonly path: string;
  /** The top-level fields of its request and of its reply. */
  readonly sent: readonly string[];
  readonly received: readonly string[];
}

/** A checkout of Cloudflare's Go SDK, which knows the method and path behind each of the provider's calls. */
export class Sdk {
  private readonly packages = new Map<string, string>();

  constructor(private readonly folder: string) {}

  /** The first of these calls that writes. */
  findWrite(calls: readonly string[]): Operation | undefined {
    return calls
      .map((call) => this.operationOf(call))
      .find((operation) => operation && ["POST", "PUT", "PATCH"].includes(operation.method));
  }

  private operationOf(call: string): Operation | undefined {
    const [first = "", ...steps] = call.split(".");
    const name = steps.pop() ?? "";
    const [, folder, top] = new RegExp(String.raw`^\t${first} +\*(\w+)\.(\w+)`, "m").exec(this.source(".")) ?? [];
    if (!folder || !top) return undefined;
    const source = this.source(folder);
    const service = steps.reduce(
      (outer, step) => new RegExp(String.raw`^\t${step} +\*(\w+)`, "m").exec(structOf(source, outer))?.[1] ?? "",
      top,
    );
    const code = new RegExp(String.raw`^func \(r \*${service}\) ${name}\([^]*?^}`, "m").exec(source)?.[0] ?? "";
    const method = /http\.Method(\w+)/.exec(code)?.[1]?.toUpperCase();
    if (!method) return undefined;
    const path = /path := (?:fmt\.Sprintf\()?"([^"]*)"/.exec(code)?.[1] ?? "";
    const sent = fieldsOf(source, /(\w+Params), opts/.exec(code)?.[1]);
    const received = fieldsOf(source, /\(res \*(?:\[\])?(\w+),/.exec(code)?.[1]);
    return { method, path: `/${path.replace(/%\w/g, "{}")}`, sent, received };
  }

  private source(folder: string): string {
    const path = join(this.folder, folder);
    const text =
      this.packages.get(folder) ??
      readdirSync(path)
        .filter((name) => name.endsWith(".go") && !name.endsWith("_test.go"))
        .map((name) => readFileSync(join(path, name), "utf8"))
        .join("\n");
    this.packages.set(folder, text);
    return text;
  }
}

function structOf(source: string, name: string): string {
  return new RegExp(String.raw`^type ${name} struct \{$([^]*?)^}`, "m").exec(source)?.[1] ?? "";
}

/** A request's `Body` field stands for the fields of its own type. */
function fieldsOf(source: string, struct: string | undefined): string[] {
  const fields = [...structOf(source, struct ?? "").matchAll(/^\t\w+ +(\S+) +`json:"([\w-]+)/gm)];
  return fields.flatMap(([, type = "", name = ""]) => {
    if (/^\w+(?:Param|ParamsBody)(?:Union)?$/.test(type))
      return fieldsOf(source, type.replace(/Union(?=Param$|$)/, ""));
    return name === "-" ? [] : [name];
  });
}
