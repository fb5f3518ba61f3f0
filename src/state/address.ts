import { quoteHcl, unquoteHcl } from "./hcl-string.js";

/** A `count` index or a `for_each` key. `[0]` and `["0"]` differ. */
export type Key = string | number;

export interface Step {
  readonly name: string;
  readonly key?: Key | undefined;
}

/** A resource, or with a key one of its instances. */
export interface Address {
  readonly module: readonly Step[];
  readonly mode: "managed" | "data";
  readonly type: string;
  readonly name: string;
  readonly key?: Key | undefined;
}

const NAME = String.raw`[\p{ID_Start}_][\p{ID_Continue}-]*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const STEP = new RegExp(String.raw`(${NAME})(?:\[\s*(?:(\d{1,15})|("(?:[^"\\\n]|\\.)*"))\s*\])?(?:\.(?!$)|$)`, "uy");

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** Exactly as `terraform state list` prints it, which is also valid HCL. */
export function formatAddress(address: Address): string {
  const resource = `${address.mode === "data" ? "data." : ""}${address.type}.${formatStep(address)}`;
  return address.module.length ? `${formatModule(address.module)}.${resource}` : resource;
}

export function formatModule(module: readonly Step[]): string {
  let text = "";
  for (const step of module) text += `${text ? "." : ""}module.${formatStep(step)}`;
  return text;
}

function formatStep({ name, key }: Step): string {
  if (key === undefined) return name;
  return `${name}[${typeof key === "number" ? key : quoteHcl(key)}]`;
}

/** The resource that an instance belongs to. */
export function resourceOf({ module, mode, type, name }: Address): Address {
  return { module, mode, type, name };
}

/** The resource as the configuration names it: no keys, of its own or of its modules. */
export function blockOf(address: Address): Address {
  return { ...address, key: undefined, module: address.module.map(({ name }) => ({ name })) };
}

/** The addresses by which a setting can name an instance, the most exact first. */
export function namesFor(address: Address): string[] {
  return [address, resourceOf(address), blockOf(address)].map(formatAddress);
}

export function parseAddress(text: string): Address | undefined {
  const parts = splitModule(text);
  if (!parts) return undefined;
  const [first, ...others] = parts.rest;
  const isData = first?.name === "data" && first.key === undefined;
  const [type, resource, extra] = isData ? others : parts.rest;
  if (!type || type.key !== undefined || !resource || extra) return undefined;
  return { module: parts.module, mode: isData ? "data" : "managed", type: type.name, ...resource };
}

/** Parses `module.a["x"].module.b`. The empty text is the root module. */
export function parseModule(text: string): readonly Step[] | undefined {
  const parts = splitModule(text);
  return parts?.rest.length === 0 ? parts.module : undefined;
}

function splitModule(text: string): { module: Step[]; rest: Step[] } | undefined {
  const steps = parseSteps(text);
  if (!steps) return undefined;
  const module: Step[] = [];
  for (let at = 0; ; at += 2) {
    const [keyword, call] = [steps[at], steps[at + 1]];
    if (keyword?.name !== "module" || keyword.key !== undefined || !call) return { module, rest: steps.slice(at) };
    module.push(call);
  }
}

function parseSteps(text: string): Step[] | undefined {
  const steps: Step[] = [];
  STEP.lastIndex = 0;
  while (STEP.lastIndex < text.length) {
    const [, name, index, quoted] = STEP.exec(text) ?? [];
    if (name === undefined) return undefined;
    const key = quoted === undefined ? (index === undefined ? undefined : Number(index)) : unquoteHcl(quoted);
    if (quoted !== undefined && key === undefined) return undefined;
    steps.push(key === undefined ? { name } : { name, key });
  }
  return steps;
}

/** The provider that Terraform takes a type for where the configuration names none: `helm` for `helm_release`. */
export function impliedProvider(type: string): string {
  return type.replace(/_.*/, "");
}
