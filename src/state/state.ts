// A parsed Terraform state, and functions that select its instances by provider. tfmend upgrades one provider at a
// time, and a parameter named `source` is that provider's address, such as `cloudflare/cloudflare`. In a state that
// also has a `helm_release`, the Cloudflare resources are `managedInstances`, and `hashicorp/helm` is an unchecked
// provider.
import { groupBy } from "../base/group-by.js";
import type { JsonObject, Path } from "../base/json.js";
import { memoize } from "../base/memoize.js";
import { formatCount, formatList } from "../base/text/words.js";
import type { Address } from "./address.js";

/**
 * The parsed form of one state entry, which is an item of a resource's `instances` in the file: an instance's current
 * object, or a deposed one. This is what a provider is asked to read or upgrade.
 */
export interface StoredObject {
  readonly type: string;
  readonly schemaVersion: number;
  /** Integers above 2^53 are rounded here. So these attributes are only for reading, and must never be written back. */
  readonly attributes: JsonObject;
  /** The entry's `attributes_flat`, if it has no `attributes`. Terraform 0.11 and some generators write that form. */
  readonly flat?: Readonly<Record<string, string>> | undefined;
  /** The data that the provider stores for itself, in base64. */
  readonly private?: string | undefined;
  /** The paths of the values that Terraform marks as sensitive. */
  readonly sensitivePaths: readonly Path[];
}

/**
 * One resource instance, which is one line of `terraform state list`. The fields of `StoredObject` are those of its
 * current object or, if it has only deposed objects, of the first deposed one.
 */
export interface Instance extends StoredObject {
  readonly address: Address;
  /** The address as text, such as `module.site.cloudflare_record.www[0]`. */
  readonly label: string;
  /** The provider's address without an alias, such as `registry.terraform.io/hashicorp/helm`. */
  readonly provider: string;
  readonly providerAlias?: string | undefined;
  readonly tainted: boolean;
  /** Objects that were replaced, and that an interrupted apply has not destroyed yet. */
  readonly deposed: readonly StoredObject[];
}

export interface State {
  readonly lineage: string;
  readonly serial: number;
  readonly terraformVersion: string | undefined;
  /** The JSON as Terraform wrote it, without any byte-order mark, carriage returns or log lines around it. */
  readonly text: string;
  /** The instances of every provider, including data sources, in the order of the file. */
  readonly instances: readonly Instance[];
}

/** Returns the last part of a provider's address, in lower case: `helm` for `registry.terraform.io/hashicorp/helm`. */
export const providerType = memoize((source: string): string =>
  source.slice(source.lastIndexOf("/") + 1).toLowerCase(),
);

/**
 * Returns whether two addresses name the same provider, as `registry.opentofu.org/hashicorp/helm` and `helm` do. The
 * registry and the namespace are ignored, because a provider can move to another registry or namespace.
 */
export function isSameProvider(address: string, source: string): boolean {
  return providerType(address) === providerType(source);
}

/** Returns the instances that one provider manages, without its data sources. */
export function managedInstances(state: State, source: string): Instance[] {
  return state.instances.filter(
    ({ address, provider }) => address.mode === "managed" && isSameProvider(provider, source),
  );
}

/** A provider in the state that is not the one being upgraded. tfmend does not check its instances. */
export interface UncheckedProvider {
  readonly provider: string;
  /** The number of instances that it manages. */
  readonly instances: number;
}

/**
 * Returns every provider but `source` that manages instances in a state, as in
 * `{ provider: "hashicorp/helm", instances: 3 }`. The built-in `terraform` provider is left out, because it is never
 * upgraded by itself.
 */
export function uncheckedProviders(state: State, source: string): UncheckedProvider[] {
  const otherInstances = state.instances.filter(
    ({ address, provider }) =>
      address.mode === "managed" && !isSameProvider(provider, source) && !isSameProvider(provider, "terraform"),
  );
  const bySource = groupBy(otherInstances, ({ provider }) => withoutRegistry(provider));
  return [...bySource].map(([provider, instances]) => ({ provider, instances: instances.length }));
}

/** Removes the registry from a provider's address: `registry.terraform.io/hashicorp/helm` becomes `hashicorp/helm`. */
export function withoutRegistry(source: string): string {
  return source.split("/").slice(-2).join("/");
}

/** Returns text such as "hashicorp/helm (3 instances) and hashicorp/aws (1 instance)". */
export function describeUncheckedProviders(unchecked: readonly UncheckedProvider[]): string {
  return formatList(unchecked.map(({ provider, instances }) => `${provider} (${formatCount(instances, "instance")})`));
}
