// Edits the JSON of a state file without losing anything. The repair's scripts use this to patch an entry, to move it
// from `cloudflare_record.www` to `cloudflare_dns_record.www`, or to add an imported one. The result of `parseState`
// cannot be used for that, because it drops unknown fields and rounds integers above 2^53.
import { isDeepStrictEqual } from "node:util";
import { LosslessNumber, parse, stringify } from "lossless-json";
import { UserError } from "../base/user-error.js";
import { type Address, formatModule, type InstanceKey } from "./address.js";

/**
 * One item of a resource's `instances`. It has more fields, such as `attributes`, which this file only carries along.
 */
interface StateEntry {
  index_key?: InstanceKey | undefined;
  deposed?: string;
}

interface Resource {
  module?: string | undefined;
  mode: string;
  type: string;
  name: string;
  instances?: StateEntry[];
}

/** A state entry, and the resource that lists it. */
export interface LocatedEntry {
  readonly resource: Resource;
  readonly entry: StateEntry;
}

const resourceKey = (module: string | undefined, { mode, type, name }: Omit<Resource, "module">): string =>
  [module ?? "", mode, type, name].join("\n");

/**
 * A state file that is open for editing: entries can be found, removed and added. Fields that tfmend does not know and
 * the exact digits of every number are written back unchanged.
 */
export class StateDocument {
  private readonly root: { serial: number; resources?: Resource[] };
  /** The resources by `resourceKey`, in the order of the file. Edits are made here, and not in `root.resources`. */
  private readonly resources: Map<string, Resource>;

  constructor(text: string) {
    try {
      this.root = parse(text, undefined, parseNumberExactly) as typeof this.root;
      // If writing the file back would change it even without an edit, it is refused before it can be damaged.
      const writtenBack = stringify(this.root) ?? "";
      if (!isDeepStrictEqual(JSON.parse(writtenBack), JSON.parse(text))) throw new Error("not faithful");
    } catch {
      throw new UserError(
        "state-not-editable",
        "The state is not JSON that can be rewritten without loss. Nothing was changed.",
        {
          help: "Work on a fresh copy of the output of `terraform state pull`.",
        },
      );
    }
    this.resources = new Map(
      (this.root.resources ?? []).map((resource) => [resourceKey(resource.module, resource), resource]),
    );
  }

  get serial(): number {
    return this.root.serial;
  }

  /** Returns the current entry of an instance, never a deposed one. Returns undefined if there is none. */
  find(address: Address): LocatedEntry | undefined {
    const resource = this.resources.get(resourceKey(formatModule(address.module), address));
    const entry = resource?.instances?.find(
      ({ index_key: key, deposed }) => (key ?? undefined) === address.key && !deposed,
    );
    return resource && entry && { resource, entry };
  }

  /** Removes an entry, and also its resource if that has no entry left. */
  remove({ resource, entry }: LocatedEntry): void {
    resource.instances = (resource.instances ?? []).filter((candidate) => candidate !== entry);
    if (resource.instances.length === 0) this.resources.delete(resourceKey(resource.module, resource));
  }

  /**
   * Adds a copy of an entry at an address. If this state has no resource at that address yet, the new resource takes
   * its provider and other fields from the entry's old resource.
   */
  add(address: Address, { resource: oldResource, entry }: LocatedEntry): void {
    const module = formatModule(address.module);
    const key = resourceKey(module, address);
    const resource = this.resources.get(key) ?? {
      ...oldResource,
      // A resource in the root module has no `module` field.
      module: module || undefined,
      type: address.type,
      name: address.name,
      instances: [],
    };
    (resource.instances ??= []).push({ ...entry, index_key: address.key });
    this.resources.set(key, resource);
  }

  /** Returns the text of the edited state, with the given serial. */
  write(serial: number): string {
    return `${stringify({ ...this.root, serial, resources: [...this.resources.values()] }, undefined, 2) ?? ""}\n`;
  }
}

/**
 * Returns a plain number if JavaScript prints it with the same digits. Otherwise, as for `1.0`, it returns a
 * `LosslessNumber`, which is written back with the original digits.
 */
function parseNumberExactly(digits: string): number | LosslessNumber {
  return String(Number(digits)) === digits ? Number(digits) : new LosslessNumber(digits);
}
