import type { Path } from "../base/json.js";
import type { Operation, TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Removed } from "../playbook/playbook.js";
import type { Answer } from "../provider/provider.js";
import type { TypeSchema } from "../provider/schema.js";
import type { Address } from "../state/address.js";
import type { Instance } from "../state/state.js";

/** From least surgery to most. */
export const ACTIONS = ["keep", "move", "patch", "reimport", "forget", "manual"] as const;
export type Action = (typeof ACTIONS)[number];

export interface Destination {
  readonly address: Address;
  readonly label: string;
  /** Undefined where the release lacks the type. */
  readonly schema: TypeSchema | undefined;
  /** The import ID's format, or why the type cannot be imported. */
  readonly import: { readonly format: string } | { readonly impossible: string };
}

export interface ChosenPatch {
  readonly id: string;
  readonly reason: string;
  readonly operations: readonly Operation[];
  /** The entry is rewritten as its successor and filed under the new address, so no `moved` block is needed. */
  readonly relocates: boolean;
  /** The places whose values it removes, where no refresh is known to bring them back. */
  readonly drops?: readonly Path[] | undefined;
}

/** What the user's configuration says of an instance. A place is `file:line`. */
export interface Configured {
  /** Where the user's `moved` blocks take it. */
  readonly movedTo: Address;
  /** The last of those blocks. */
  readonly movedBy?: string | undefined;
  /** The first of those blocks that moves its whole resource. */
  readonly wholeMove?: string | undefined;
  /** The blocks lead to a type that is not its successor. */
  readonly misdirected: boolean;
  readonly removedBy?: { readonly place: string; readonly destroys: boolean } | undefined;
  /** Its own resource block, where that is still there. */
  readonly declaredAt?: string | undefined;
  /** The names of that block's arguments. */
  readonly arguments?: readonly string[] | undefined;
  /** The destinations that no resource block declares. */
  readonly undeclared: readonly string[];
}

/** One instance with all that the playbook, the provider and the configuration say of it. */
export interface InstanceCase {
  readonly instance: Instance;
  readonly typePlaybook: TypePlaybook;
  readonly removed: Removed | undefined;
  /** The first continues the instance. Any others are imported alongside it. */
  readonly destinations: readonly Destination[];
  /** The provider's answer for the first destination, before any patch. */
  readonly answer: Answer | undefined;
  readonly patch: ChosenPatch | undefined;
  /** The least surgery that would work, or what the user decided. A rule may still stop it. */
  readonly route: Action;
  readonly secrets: readonly Path[];
  readonly decision:
    | {
        readonly action: Action;
        readonly reason?: string | undefined;
        readonly id?: string | undefined;
        readonly into?: string | undefined;
      }
    | undefined;
  readonly deposedAreReadable: boolean;
  readonly configured: Configured | undefined;
}

/** Whether the scripts leave the entry at its present address, for Terraform to carry on from there. */
export function staysAnEntry({ route, patch }: InstanceCase): boolean {
  return route === "keep" || route === "move" || (route === "patch" && !patch?.relocates);
}

/** Whether the instance is to reach its first destination through a `moved` block that changes its type. */
export function needsMovedBlock(instanceCase: InstanceCase): boolean {
  const [first] = instanceCase.destinations;
  return staysAnEntry(instanceCase) && first !== undefined && first.address.type !== instanceCase.instance.type;
}

/** The destinations that are to be imported. */
export function importsOf({ route, destinations }: InstanceCase): readonly Destination[] {
  if (route === "forget" || route === "manual") return [];
  return route === "reimport" ? destinations : destinations.slice(1);
}
