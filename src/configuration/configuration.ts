import type { Address, Step } from "../state/address.js";

/** Where a block starts. `file` is relative to the root module, with forward slashes. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

export function formatPlace({ file, line }: Place): string {
  return `${file}:${line}`;
}

/** A side of a `moved` or `removed` block, relative to the module that holds the block. */
export type Endpoint = { kind: "resource"; address: Address } | { kind: "module"; module: readonly Step[] };

export interface ResourceBlock extends Place {
  readonly type: string;
  readonly name: string;
  readonly repetition: "count" | "for_each" | undefined;
  readonly arguments: readonly string[];
}

export interface ProviderBlock extends Place {
  readonly name: string;
  readonly arguments: readonly string[];
}

export interface MovedBlock extends Place {
  readonly from: Endpoint;
  readonly to: Endpoint;
}

export interface RemovedBlock extends Place {
  readonly from: Endpoint;
  /** False only with `lifecycle { destroy = false }`. */
  readonly destroys: boolean;
}

export interface ImportBlock extends Place {
  readonly to: Address;
  /** The block has `for_each` or a computed key, so `to` holds no keys and stands for any instance. */
  readonly anyInstance: boolean;
}

export interface ModuleConfig {
  /** Relative to the root module, with forward slashes; "." for the root itself. */
  readonly directory: string;
  /** Whether Terraform downloads it, so that the user cannot edit it in place. */
  readonly remote: boolean;
  readonly resources: readonly ResourceBlock[];
  /** Those of override files too. */
  readonly providers: readonly ProviderBlock[];
  readonly moved: readonly MovedBlock[];
  readonly removed: readonly RemovedBlock[];
  readonly imports: readonly ImportBlock[];
  /** The local values that only stand for a reference, by name. */
  readonly aliases: ReadonlyMap<string, string>;
}

/** The block headers of a root module and its children. */
export interface Configuration {
  /** By module call, without keys: "" for the root, "module.site", "module.site.module.dns". */
  readonly modules: ReadonlyMap<string, ModuleConfig>;
  /** Module calls whose source is not on disk, or that have a file with a syntax error. They are not in `modules`. */
  readonly unread: readonly { readonly module: string; readonly reason: string }[];
}

/** Whether a `moved` block takes a resource to another type. */
export function changesType({ from, to }: MovedBlock): boolean {
  return from.kind === "resource" && to.kind === "resource" && from.address.type !== to.address.type;
}
