// Parses and formats Terraform addresses, such as `module.site["eu"].cloudflare_record.www[0]`.
import { quoteHcl, unquoteHcl } from "./hcl-string.js";

/** A `count` index or a `for_each` key. The number in `[0]` and the string in `["0"]` are different keys. */
export type InstanceKey = string | number;

/** One module call on the way to a resource: `module.site["eu"]` is `{ name: "site", key: "eu" }`. */
export interface ModuleStep {
  readonly name: string;
  readonly key?: InstanceKey | undefined;
}

/** One of the parts between the dots of an address, such as `module`, `site["eu"]` or `www[0]`. */
type AddressPart = ModuleStep;

/** The address of a resource or, if it has a `key`, of one instance of a resource. */
export interface Address {
  /** The module calls that lead to the resource, outermost first. It is empty in the root module. */
  readonly module: readonly ModuleStep[];
  readonly mode: "managed" | "data";
  readonly type: string;
  readonly name: string;
  readonly key?: InstanceKey | undefined;
}

const IDENTIFIER = String.raw`[\p{ID_Start}_][\p{ID_Continue}-]*`;
const WHOLE_IDENTIFIER = new RegExp(`^${IDENTIFIER}$`, "u");
/**
 * Matches one part, such as `site["eu"]`, and the dot after it. The groups are the name, the numeric index and the
 * quoted key. An index has at most 15 digits, so that it is never rounded. `(?!$)` refuses a dot at the end of the
 * text.
 */
const ADDRESS_PART = new RegExp(
  String.raw`(${IDENTIFIER})(?:\[\s*(?:(\d{1,15})|("(?:[^"\\\n]|\\.)*"))\s*\])?(?:\.(?!$)|$)`,
  "uy",
);

/** Returns whether the text is an HCL identifier, which can be written without quotes: `www_2` is, and `2nd` is not. */
export function isHclIdentifier(text: string): boolean {
  return WHOLE_IDENTIFIER.test(text);
}

/** Formats an address exactly as `terraform state list` prints it: `module.site.a.b["www"]`. That is also valid HCL. */
export function formatAddress(address: Address): string {
  const resource = `${address.mode === "data" ? "data." : ""}${address.type}.${formatStep(address)}`;
  return address.module.length ? `${formatModule(address.module)}.${resource}` : resource;
}

/** Formats a module's address, such as `module.site["eu"].module.dns`. The root module is "". */
export function formatModule(module: readonly ModuleStep[]): string {
  let text = "";
  for (const step of module) text += `${text ? "." : ""}module.${formatStep(step)}`;
  return text;
}

function formatStep({ name, key }: ModuleStep): string {
  if (key === undefined) return name;
  return `${name}[${typeof key === "number" ? key : quoteHcl(key)}]`;
}

/** Drops the instance key from an address: `module.site["eu"].a.b[0]` becomes `module.site["eu"].a.b`. */
export function resourceAddressOf({ module, mode, type, name }: Address): Address {
  return { module, mode, type, name };
}

/**
 * Drops every key from an address, which leaves the address of its `resource` block in the configuration:
 * `module.site["eu"].a.b[0]` becomes `module.site.a.b`.
 */
export function blockAddressOf(address: Address): Address {
  return { ...address, key: undefined, module: address.module.map(({ name }) => ({ name })) };
}

/**
 * Returns the three addresses by which a decision in tfmend.yaml can name an instance, the most exact first. Some may
 * be equal.
 *
 *   module.site["eu"].a.b[0]  ->  module.site["eu"].a.b[0], module.site["eu"].a.b, module.site.a.b
 */
export function coveringAddresses(address: Address): string[] {
  return [address, resourceAddressOf(address), blockAddressOf(address)].map(formatAddress);
}

/**
 * Parses the address of a resource or an instance. Returns undefined for any other text.
 *
 *   module.site.a.b["www"]
 *   ->
 *   { module: [{ name: "site" }], mode: "managed", type: "a", name: "b", key: "www" }
 */
export function parseAddress(text: string): Address | undefined {
  const split = splitOffModule(text);
  if (!split) return undefined;
  const [first, ...afterFirst] = split.rest;
  const isData = first?.name === "data" && first.key === undefined;
  const [type, resource, extra] = isData ? afterFirst : split.rest;
  if (!type || type.key !== undefined || !resource || extra) return undefined;
  return { module: split.module, mode: isData ? "data" : "managed", type: type.name, ...resource };
}

/**
 * Parses a module's address, such as `module.a["x"].module.b`. "" is the root module. Returns undefined for any other
 * text.
 */
export function parseModule(text: string): readonly ModuleStep[] | undefined {
  const split = splitOffModule(text);
  return split?.rest.length === 0 ? split.module : undefined;
}

/** Splits an address into its leading `module.NAME` pairs and the parts after them. */
function splitOffModule(text: string): { module: ModuleStep[]; rest: AddressPart[] } | undefined {
  const parts = parseParts(text);
  if (!parts) return undefined;
  const module: ModuleStep[] = [];
  for (let index = 0; ; index += 2) {
    const keyword = parts[index];
    const call = parts[index + 1];
    if (keyword?.name !== "module" || keyword.key !== undefined || !call) return { module, rest: parts.slice(index) };
    module.push(call);
  }
}

/** Splits `a.b[0]` into `{ name: "a" }` and `{ name: "b", key: 0 }`. Returns undefined if a part is not valid. */
function parseParts(text: string): AddressPart[] | undefined {
  const parts: AddressPart[] = [];
  ADDRESS_PART.lastIndex = 0;
  while (ADDRESS_PART.lastIndex < text.length) {
    const [, name, index, quotedKey] = ADDRESS_PART.exec(text) ?? [];
    if (name === undefined) return undefined;
    if (quotedKey === undefined) {
      parts.push(index === undefined ? { name } : { name, key: Number(index) });
      continue;
    }
    const key = unquoteHcl(quotedKey);
    if (key === undefined) return undefined;
    parts.push({ name, key });
  }
  return parts;
}

/** Returns the provider that Terraform assumes if a resource block names none: `helm` for `helm_release`. */
export function impliedProvider(type: string): string {
  return type.replace(/_.*/, "");
}
