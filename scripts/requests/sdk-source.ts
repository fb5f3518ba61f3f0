import { SdkTypes } from "./sdk-fields.js";

export interface Operation {
  readonly method: string;
  /** With `{}` for each parameter. */
  readonly path: string;
  /** The dotted names of the fields of its request, and of its reply. */
  readonly sent: readonly string[];
  readonly received: readonly string[];
}

/** A checkout of Cloudflare's Go SDK, which knows the method and path behind each of the provider's calls. */
export class Sdk {
  private readonly types: SdkTypes;

  constructor(checkout: string) {
    this.types = new SdkTypes(checkout);
  }

  /** The first of these calls that writes. */
  findWrite(calls: readonly string[]): Operation | undefined {
    return calls
      .map((call) => this.operationOf(call))
      .find((operation) => operation && ["POST", "PUT", "PATCH"].includes(operation.method));
  }

  /** For the path of each GET, the dotted names of the fields of its reply, or of each item that it lists. */
  fieldsRead(): Map<string, string[]> {
    const folders = [...this.types.source(".").matchAll(/^\t\w+ +\*(\w+)\.\w+Service$/gm)].map(([, name = ""]) => name);
    const reads = folders.flatMap((folder) => {
      const functions = this.types.source(folder).match(/^func \(r \*\w+Service\) [^]*?^}/gm) ?? [];
      return functions
        .filter((code) => code.includes("http.MethodGet"))
        .map((code) => [pathIn(code), this.types.patternsOf(folder, replyTypeIn(code))] as const);
    });
    return new Map(reads);
  }

  private operationOf(call: string): Operation | undefined {
    const [first = "", ...steps] = call.split(".");
    const name = steps.pop() ?? "";
    const [, folder, top] = new RegExp(String.raw`^\t${first} +\*(\w+)\.(\w+)`, "m").exec(this.types.source(".")) ?? [];
    if (!folder || !top) return undefined;
    const source = this.types.source(folder);
    const service = steps.reduce(
      (outer, step) => new RegExp(String.raw`^\t${step} +\*(\w+)`, "m").exec(structOf(source, outer))?.[1] ?? "",
      top,
    );
    const code = new RegExp(String.raw`^func \(r \*${service}\) ${name}\([^]*?^}`, "m").exec(source)?.[0] ?? "";
    const method = /http\.Method(\w+)/.exec(code)?.[1]?.toUpperCase();
    if (!method) return undefined;
    const sent = this.types.patternsOf(folder, /(\w+Params), opts/.exec(code)?.[1] ?? "");
    const received = this.types.patternsOf(folder, replyTypeIn(code));
    return { method, path: pathIn(code), sent, received };
  }
}

function pathIn(code: string): string {
  const path = /path := (?:fmt\.Sprintf\()?"([^"]*)"/.exec(code)?.[1] ?? "";
  return `/${path.replace(/%\w/g, "{}")}`;
}

function replyTypeIn(code: string): string {
  return /\(res \*(\S+),/.exec(code)?.[1] ?? "";
}

function structOf(source: string, name: string): string {
  return new RegExp(String.raw`^type ${name} struct \{$([^]*?)^}`, "m").exec(source)?.[1] ?? "";
}
