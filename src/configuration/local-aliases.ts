import type { BlockHeader } from "./block.js";

const REFERENCE = String.raw`[A-Za-z_][\w-]*(?:\.[\w-]+|\[(?:\d+|\*|"[^"\\$]*")\])+`;
const PLAIN = new RegExp(String.raw`^(?:(${REFERENCE})|"\$\{\s*(${REFERENCE})\s*\}")$`);
/** `one(a.b[*].id)` and `try(a.b[0].id, null)`, for a resource with a `count` of 0 or 1. */
const OPTIONAL = new RegExp(String.raw`^(?:one\(\s*(${REFERENCE})|try\(\s*(${REFERENCE})\s*,\s*(?:null|""))\s*\)$`);
/** `{ for key, item in a.b : key => item.id }` */
const BY_KEY = new RegExp(String.raw`^\{\s*for\s+(\w+)\s*,\s*(\w+)\s+in\s+(${REFERENCE})\s*:\s*\1\s*=>\s*\2\.id\s*\}$`);

/**
 * The reference that each local value stands for, where it is nothing but that. `a.b[*].id` stands for the IDs of all
 * instances, each under its key. No other value is kept, since it may be a secret. Later blocks override earlier ones.
 */
export function findAliases(blocks: readonly BlockHeader[]): Map<string, string> {
  const aliases = new Map<string, string>();
  for (const { attributes, file } of blocks.filter(({ type }) => type === "locals")) {
    for (const [name, source] of attributes) {
      const expression = file.endsWith(".json") ? /^\$\{(.*)\}$/s.exec(source)?.[1]?.trim() : source;
      const reference = referenceIn(expression ?? "");
      if (reference) aliases.set(name, reference);
      else aliases.delete(name);
    }
  }
  return aliases;
}

function referenceIn(expression: string): string | undefined {
  const [, plain, quoted] = PLAIN.exec(expression) ?? [];
  const [, only, tried] = OPTIONAL.exec(expression) ?? [];
  const collection = BY_KEY.exec(expression)?.[3];
  return plain ?? quoted ?? only?.replace("[*]", "[0]") ?? tried ?? (collection && `${collection}[*].id`);
}

/** A reference such as `local.zones["a"]`, with the local value replaced by what it stands for. */
export function expandLocal(reference: string, aliases: ReadonlyMap<string, string>): string | undefined {
  const steps = reference.slice("local".length).match(/\.[\w-]+|\[(?:\d+|"[^"]*")\]/g) ?? [];
  const names = steps.map((step) => step.replace(/^\.|^\["?|"?\]$/g, ""));
  for (let taken = steps.length; taken > 0; taken--) {
    const target = aliases.get(names.slice(0, taken).join("."));
    if (target === undefined) continue;
    const [key, ...rest] = steps.slice(taken);
    if (key === undefined || !target.includes("[*]")) return target + steps.slice(taken).join("");
    const index = key.startsWith(".") ? `["${key.slice(1)}"]` : key;
    return target.replace("[*]", () => index) + rest.join("");
  }
  return undefined;
}
