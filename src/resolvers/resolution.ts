// `tfmend plan` asks a resolver for the import ID of each live object that it must import, such as a DNS record that
// the provider cannot move. The answer for one object is a resolution, such as
// `{ kind: "found", importId: "Z/R", ... }`. A resolver only reads, and it never guesses between several matches.
import type { ObjectToFind } from "../pack/lookup.js";
import type { Playbook } from "../playbook/playbook.js";

/** One of several live objects that match. */
export interface Candidate {
  readonly importId: string;
  /** The object's name and dates, by which a person can tell the candidates apart. */
  readonly summary: string;
}

export type Resolution =
  /**
   * There is one import ID. `evidence` is a sentence on how it was found. `confirmed` is false if nothing has shown
   * that the object exists.
   */
  | { readonly kind: "found"; readonly importId: string; readonly evidence: string; readonly confirmed: boolean }
  /** Several live objects match, and the user must choose. */
  | { readonly kind: "ambiguous"; readonly candidates: readonly Candidate[] }
  /** The object does not exist. `searched` is a sentence that says how that is known. */
  | { readonly kind: "missing"; readonly searched: string }
  /**
   * It is not known whether the object exists. `planCreatesParent` means that it belongs to another object, such as a
   * zone, whose ID is known only once the Terraform plan has been applied.
   */
  | { readonly kind: "unknown"; readonly reason: string; readonly planCreatesParent?: boolean };

export interface Resolver {
  /**
   * Returns a resolution for each object, in the same order. All objects are passed in one call, so that each
   * collection is listed once and one error names every missing permission.
   */
  resolve(wantedObjects: readonly ObjectToFind[]): Promise<Resolution[]>;
  close(): void;
}

/** Returns the resolution for an object whose type has no `api` in its playbook. */
export function noLookupResolution(type: string, playbook: Playbook): Resolution {
  const { noLookup } = playbook.forType(type);
  return {
    kind: "unknown",
    reason: noLookup ? `It has no lookup: ${noLookup}.` : `The playbooks do not say where the API keeps a ${type}.`,
  };
}

/** Asks the user which candidate an address means. Returns its import ID, or undefined to leave it unresolved. */
export type ChooseCandidate = (address: string, candidates: readonly Candidate[]) => Promise<string | undefined>;
