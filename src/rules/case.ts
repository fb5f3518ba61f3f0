// A case is all that the analysis knows of one instance: its state entry, its new address, the provider's answer about
// it, and what the playbooks and the configuration say. src/analysis builds the cases, and the rules read them.
//
// For example, under 5.22.0 the case of `cloudflare_record.www` has the destination `cloudflare_dns_record.www`, an
// `answer` that the provider can move the entry there, and so the route `move`.
import type { Path } from "../base/json.js";
import type { PatchOperation, TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { TypeRemoval } from "../playbook/playbook.js";
import type { StateUpgradeResult } from "../provider/provider.js";
import type { TypeSchema } from "../provider/schema.js";
import type { Address } from "../state/address.js";
import type { Instance } from "../state/state.js";

/**
 * What can happen to a state entry, from the smallest change to the largest. No action changes a live object.
 *
 * - `keep`: nothing.
 * - `move`: a `moved` block takes the entry to its new address.
 * - `patch`: the entry is edited, so that the provider accepts it. It may then move too.
 * - `reimport`: the entry is removed, and its live object is imported again.
 * - `forget`: the entry is removed.
 * - `manual`: nothing is safe, so the entry stays until the user decides.
 */
export const ACTIONS = ["keep", "move", "patch", "reimport", "forget", "manual"] as const;
export type Action = (typeof ACTIONS)[number];

/** The format of a type's import ID, such as `<zone_id>/<dns_record_id>`, or the reason why it cannot be imported. */
export type ImportSupport = { readonly format: string } | { readonly impossible: string };

/** An address that an instance has under the target provider. */
export interface Destination {
  readonly address: Address;
  /** The address as text, such as `cloudflare_dns_record.www`. */
  readonly label: string;
  /** The target provider's schema for the type, or undefined if it lacks that type. */
  readonly schema: TypeSchema | undefined;
  readonly import: ImportSupport;
}

/** The edit that the repair makes to one state entry. */
export interface ChosenPatch {
  /** The kind of patch, such as `ruleset-version` or `retype`. */
  readonly id: string;
  /** Sentences for the reviewer on why the patch is needed. */
  readonly reason: string;
  /** JSON Patch (RFC 6902) operations on the entry. */
  readonly operations: readonly PatchOperation[];
  /** Whether the patch also stores the entry at its new type and address, so that it needs no `moved` block. */
  readonly relocates: boolean;
  /** The paths whose values the patch removes. This is set only if no refresh is known to bring them back. */
  readonly removedPaths?: readonly Path[] | undefined;
}

/** What the user's configuration says of an instance. A block's place is written as `file:line`. */
export interface ConfigurationFacts {
  /** The address that the user's `moved` blocks take the instance to. Without any, it is the present address. */
  readonly movedTo: Address;
  /** The place of the last `moved` block that applies to the instance. */
  readonly movedBy?: string | undefined;
  /** The place of the first `moved` block that moves the instance's whole resource. */
  readonly wholeResourceMovedBy?: string | undefined;
  /** Whether the `moved` blocks change the instance's type to another than that of its first destination. */
  readonly isMovedToWrongType: boolean;
  /** The `removed` block that names the instance, and whether that block destroys the live object. */
  readonly removedBy?: { readonly place: string; readonly destroys: boolean } | undefined;
  /** The place of the instance's resource block, if the configuration still declares it with the stored type. */
  readonly declaredAt?: string | undefined;
  /** The names of the arguments in the resource block that declares `movedTo`. */
  readonly arguments?: readonly string[] | undefined;
  /** The addresses of the destinations that no resource block declares. */
  readonly undeclared: readonly string[];
}

export interface InstanceCase {
  readonly instance: Instance;
  /** What the YAML playbooks say of the instance's type, such as its renamed attributes. */
  readonly typePlaybook: TypePlaybook;
  /** What the playbook says if the instance has no resource of its own after the upgrade, as with a split tunnel. */
  readonly removed: TypeRemoval | undefined;
  /**
   * The first destination is where the instance itself goes. Any others are imported in addition, as when a
   * `cloudflare_argo` becomes two resources.
   */
  readonly destinations: readonly Destination[];
  /** The provider's answer about the unpatched entry. It is undefined if there is no destination to ask about. */
  readonly answer: StateUpgradeResult | undefined;
  readonly patch: ChosenPatch | undefined;
  /**
   * The smallest action that would work, or the one that the user decided. It is not final: if a rule finds it unsafe,
   * the instance's action is `manual`.
   */
  readonly route: Action;
  /** The paths of the stored secrets that an import would not bring back. */
  readonly secrets: readonly Path[];
  /**
   * The user's decision for the instance in tfmend.yaml, if there is one. `id` is the import ID for `reimport`. `into`
   * is the type that takes over the content of a forgotten entry, such as `cloudflare_ruleset`.
   */
  readonly decision:
    | {
        readonly action: Action;
        readonly reason?: string | undefined;
        readonly id?: string | undefined;
        readonly into?: string | undefined;
      }
    | undefined;
  /** Whether the provider accepts every deposed object of the instance. It is false if the provider was not asked. */
  readonly deposedAreReadable: boolean;
  /** What the .tf files say of the instance, or undefined if they were not read. */
  readonly configured: ConfigurationFacts | undefined;
}

/** Whether the repair's scripts leave the entry at its present address. A `moved` block may still move it later. */
export function staysAtOldAddress({ route, patch }: InstanceCase): boolean {
  return route === "keep" || route === "move" || (route === "patch" && !patch?.relocates);
}

/** Whether the instance reaches its first destination through a `moved` block that changes its type. */
export function needsMovedBlock(instanceCase: InstanceCase): boolean {
  const [destination] = instanceCase.destinations;
  const changesType = destination !== undefined && destination.address.type !== instanceCase.instance.type;
  return changesType && staysAtOldAddress(instanceCase);
}

/** Returns the destinations that the repair imports: all of them for `reimport`, and otherwise only the extra ones. */
export function destinationsToImport({ route, destinations }: InstanceCase): readonly Destination[] {
  if (route === "forget" || route === "manual") return [];
  return route === "reimport" ? destinations : destinations.slice(1);
}
