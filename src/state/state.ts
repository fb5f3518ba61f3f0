import { groupBy } from "../base/group-by.js";
import type { JsonObject, Path } from "../base/json.js";
import { remember } from "../base/remember.js";
import { count, listed } from "../base/text/words.js";
import type { Address } from "./address.js";

/** What a provider is given to read: one object as the state stores it. */
export interface StoredObject {
  readonly type: string;
  readonly schemaVersion: number;
  /** Integers above 2^53 are rounded here, so these are for reading and never for writing back. */
  readonly attributes: JsonObject;
  /** The attributes as the state has them, where that is the flat form of Terraform 0.11 and of some generators. */
  readonly flat?: Readonly<Record<string, string>> | undefined;
  /** The provider's own data, in base64. */
  readonly private?: string | undefined;
  /** The values that Terraform marks as sensitive. */
  readonly sensitivePaths: readonly Path[];
}

/** One line of `terraform state list`. Where only deposed objects are left, it holds the first of them. */
export interface Instance extends StoredObject {
  readonly address: Address;
  /** The address as text. */
  readonly label: string;
  /** Such as `registry.terraform.io/hashicorp/helm`, without an alias. */
  readonly provider: string;
  readonly providerAlias?: string | undefined;
  readonly tainted: boolean;
  /** Replaced objects that an interrupted apply has yet to destroy. */
  readonly deposed: readonly StoredObject[];
}

export interface State {
  readonly lineage: string;
  readonly serial: number;
  readonly terraformVersion: string | undefined;
  /** The JSON alone, as Terraform wrote it: without a byte-order mark, carriage returns or a wrapper's log lines. */
  readonly text: string;
  /** Of every provider, data sources included, in the file's order. */
  readonly instances: readonly Instance[];
}

/** The last part of a provider's address: `helm` for `registry.terraform.io/hashicorp/helm`. */
export const providerType = remember((source: string): string =>
  source.slice(source.lastIndexOf("/") + 1).toLowerCase(),
);

/** Whether two addresses name one provider. The registry and the namespace do not count, since providers move between both. */
export function isProvider(address: string, source: string): boolean {
  return providerType(address) === providerType(source);
}

/** The instances that one provider manages. */
export function managedInstances(state: State, source: string): Instance[] {
  return state.instances.filter(({ address, provider }) => address.mode === "managed" && isProvider(provider, source));
}

/** Another provider in a state, about whose instances nothing is claimed. */
export interface Unchecked {
  readonly provider: string;
  readonly instances: number;
}

/** The providers of a state's other managed instances, without their registry. Terraform's own is never upgraded alone. */
export function uncheckedProviders(state: State, source: string): Unchecked[] {
  const others = state.instances.filter(
    ({ address, provider }) =>
      address.mode === "managed" && !isProvider(provider, source) && !isProvider(provider, "terraform"),
  );
  const bySource = groupBy(others, ({ provider }) => withoutRegistry(provider));
  return [...bySource].map(([provider, instances]) => ({ provider, instances: instances.length }));
}

export function withoutRegistry(source: string): string {
  return source.split("/").slice(-2).join("/");
}

/** "hashicorp/helm (3 instances) and hashicorp/aws (1 instance)" */
export function describeUnchecked(unchecked: readonly Unchecked[]): string {
  return listed(unchecked.map(({ provider, instances }) => `${provider} (${count(instances, "instance")})`));
}
