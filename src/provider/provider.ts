// What tfmend asks a provider release: "What do you do with this state entry?" For example, can 5.22.0 move a stored
// `cloudflare_record` to `cloudflare_dns_record`, and does the entry keep its ID and its secrets?
//
// There are two implementations of `Provider`. The probe (open-probe.ts) asks the release's binary. The catalog
// (open-catalog.ts) predicts the answer from stored measurements.
import type { JsonObject, Path } from "../base/json.js";
import type { StoredObject } from "../state/state.js";
import type { TypeSchema } from "./schema.js";
import type { ShapeMismatch } from "./shape.js";

/** A value in a state entry that is checked after the upgrade, even if the provider reports no error. */
export type WatchedValue =
  /** A secret must still appear somewhere in the upgraded entry. */
  | { readonly kind: "secret"; readonly path: Path }
  /**
   * An unreadable value must change, because the next refresh fails on it: a time that is not RFC 3339, for example.
   */
  | { readonly kind: "unreadable"; readonly path: Path }
  /**
   * An ID or a setting must not end up empty. `becomes` names the attribute that holds it afterwards, by its pattern: a
   * path without list indexes, such as `rules.id`.
   */
  | { readonly kind: "identity" | "setting"; readonly path: Path; readonly becomes: string };

/** A state entry for the provider to upgrade, or to move to another type. */
export interface StateUpgradeRequest {
  /** The state entry. */
  readonly object: StoredObject;
  /** The type that the entry is to have: its present type for an upgrade, and another type for a move. */
  readonly to: string;
  /** The entry's values to check afterwards. */
  readonly watch: readonly WatchedValue[];
  /**
   * The address of the provider that stored the entry, such as `registry.terraform.io/cloudflare/cloudflare`. The
   * provider checks this address before it moves an entry.
   */
  readonly source?: string | undefined;
}

/** The provider reads the entry without an error. It may still lose values. */
export interface StateUpgradeSuccess {
  readonly ok: true;
  /** The watched values that failed their check. */
  readonly lost: readonly WatchedValue[];
  /**
   * The patterns of the attributes, watched or not, that had a value and are null afterwards. Only the probe sets this.
   */
  readonly emptied?: readonly string[];
}

/** The provider, or Terraform before it, cannot read the entry. */
export interface StateUpgradeRefusal {
  readonly ok: false;
  /**
   * - `type-gone`: the release has no such resource type.
   * - `no-mover`: the new type cannot take entries of the stored type.
   * - `newer-version`: the stored schema version is higher than the release's.
   * - `decode`: the stored JSON does not fit the schema. `mismatches` and `unsupported` say where.
   * - `refused`: the provider returned any other error.
   * - `crashed`: the provider's process ended.
   */
  readonly cause: "type-gone" | "no-mover" | "newer-version" | "decode" | "refused" | "crashed";
  /** The provider's error message, with secrets masked. */
  readonly diagnostic: string;
  /** The stored values of the wrong kind, such as a list in place of an object. */
  readonly mismatches: readonly ShapeMismatch[];
  /** The stored attributes that the provider refuses whatever their value, because its schema lacks them. */
  readonly unsupported: readonly Path[];
}

export type StateUpgradeResult = StateUpgradeSuccess | StateUpgradeRefusal;

/** The result of an upgrade or a move, together with the attributes that the provider returned. */
export interface StateUpgradeWithAttributes {
  readonly answer: StateUpgradeResult;
  /** The upgraded attributes, which hold secrets. They are absent if the entry was refused. */
  readonly after?: JsonObject;
}

/** One release of a provider. */
export interface Provider {
  /** Where the results come from. "provider" means the binary. */
  readonly basis: "catalog" | "provider";
  /**
   * The release that the results are true of. For a catalog it is the nearest measured one: 5.22.0 for the target
   * 5.21.0.
   */
  readonly release: string;
  /** The path of the provider binary. Only the probe has one. */
  readonly binary?: string;
  /** Returns the schema of a resource type, or undefined if the release lacks the type. */
  schema(type: string): TypeSchema | undefined;
  /** Returns the schema of a data source, or undefined if the release lacks it. Only the probe has this. */
  dataSource?(type: string): TypeSchema | undefined;
  /** The schema of the `provider` block. Only the probe has this. */
  readonly settings?: TypeSchema;
  /** Returns what the release does with a state entry. The entry itself is not changed. */
  tryUpgrade(request: StateUpgradeRequest): Promise<StateUpgradeResult>;
  /** Does what `tryUpgrade` does, and also returns the upgraded attributes. Only the probe has this. */
  readonly tryUpgradeWithAttributes?: (request: StateUpgradeRequest) => Promise<StateUpgradeWithAttributes>;
  /** Returns the provider's errors for a resource block with these arguments. Only the probe has this. */
  validate?(type: string, configuration: JsonObject): Promise<string[]>;
  /**
   * Whether an entry of type `from`, with only its type changed to `to`, is known to be upgraded to the same attributes
   * as a move would produce. Only the catalog has this.
   */
  readsAsMoved?(from: string, to: string): boolean;
  close(): void;
}

/** Builds a refusal. Whatever `details` leaves out is empty. */
export function refusal(
  cause: StateUpgradeRefusal["cause"],
  details: Partial<Omit<StateUpgradeRefusal, "ok" | "cause">> = {},
): StateUpgradeRefusal {
  return { ok: false, cause, diagnostic: "", mismatches: [], unsupported: [], ...details };
}

/**
 * Returns a refusal if the entry keeps its type and has a higher schema version than the release. Terraform refuses
 * such an entry by itself, and never calls the provider.
 */
export function refusedByTerraform(
  { object, to }: StateUpgradeRequest,
  schema: TypeSchema,
): StateUpgradeRefusal | undefined {
  if (to !== object.type || object.schemaVersion <= schema.version) return undefined;
  return refusal("newer-version", { diagnostic: "Resource instance managed by newer provider version" });
}

/**
 * Whether an entry keeps its type and already has the release's schema version. If so, none of the provider's upgrade
 * code runs: Terraform drops the attributes that the schema lacks, and the provider decodes the rest as they are.
 */
export function isAtCurrentVersion({ object, to }: StateUpgradeRequest, schema: TypeSchema): boolean {
  return to === object.type && object.schemaVersion === schema.version;
}
