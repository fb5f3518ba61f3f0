// What tfmend knows of a configuration without evaluating it: which blocks each module has, and where they are.
// `readConfiguration` builds these types from the .tf files. With them, `tfmend analyse` can tell that a `moved` block
// for `cloudflare_record.www` already exists, and a report can point at `main.tf:12`.
import type { Address, ModuleStep } from "../state/address.js";

/** The file and line at which a block starts. `file` is relative to the root module, with forward slashes. */
export interface FileLocation {
  readonly file: string;
  readonly line: number;
}

/** Returns text such as `modules/site/main.tf:12`. */
export function formatFileLocation({ file, line }: FileLocation): string {
  return `${file}:${line}`;
}

/** The `from` or `to` of a `moved` or `removed` block, relative to the module that contains the block. */
export type MoveEndpoint = { kind: "resource"; address: Address } | { kind: "module"; module: readonly ModuleStep[] };

export interface ResourceBlock extends FileLocation {
  readonly type: string;
  readonly name: string;
  /** The argument that gives the block several instances, if it has one. */
  readonly repetition: "count" | "for_each" | undefined;
  /** The names of the arguments that the block sets. */
  readonly arguments: readonly string[];
}

export interface ProviderBlock extends FileLocation {
  readonly name: string;
  /** The names of the arguments that the block sets. */
  readonly arguments: readonly string[];
}

export interface MovedBlock extends FileLocation {
  readonly from: MoveEndpoint;
  readonly to: MoveEndpoint;
}

export interface RemovedBlock extends FileLocation {
  readonly from: MoveEndpoint;
  /** Whether Terraform destroys the live object. It is false only with `lifecycle { destroy = false }`. */
  readonly destroys: boolean;
}

export interface ImportBlock extends FileLocation {
  readonly to: Address;
  /**
   * True if the block has `for_each` or a computed key. `to` then has no keys, and the block may import any instance.
   */
  readonly anyInstance: boolean;
}

/** The blocks of one module. */
export interface ModuleConfig {
  /** The module's directory, relative to the root module and with forward slashes. The root module's is ".". */
  readonly directory: string;
  /** Whether Terraform downloads the module, so that the user cannot edit it in place. */
  readonly remote: boolean;
  readonly resources: readonly ResourceBlock[];
  /** The `provider` blocks, including those in override files. */
  readonly providers: readonly ProviderBlock[];
  readonly moved: readonly MovedBlock[];
  readonly removed: readonly RemovedBlock[];
  readonly imports: readonly ImportBlock[];
  /** The local values that are only another name for a reference: `zone = a.b.id` maps "zone" to "a.b.id". */
  readonly aliases: ReadonlyMap<string, string>;
}

/** The blocks of a root module and of the modules that it calls. */
export interface Configuration {
  /** The key is the module call's address without keys: "" for the root, "module.site" or "module.site.module.dns". */
  readonly modules: ReadonlyMap<string, ModuleConfig>;
  /**
   * The module calls that are missing from `modules`, each with the reason: for example, the module is not installed,
   * or has a syntax error.
   */
  readonly unread: readonly { readonly module: string; readonly reason: string }[];
}

/**
 * Returns whether a `moved` block changes a resource's type, as from `cloudflare_record` to `cloudflare_dns_record`.
 */
export function changesType({ from, to }: MovedBlock): boolean {
  return from.kind === "resource" && to.kind === "resource" && from.address.type !== to.address.type;
}
