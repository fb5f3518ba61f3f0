import type { Wanted } from "../pack/lookup.js";
import type { Playbook } from "../playbook/playbook.js";

export interface Candidate {
  readonly importId: string;
  readonly summary: string;
}

export type Resolution =
  | { readonly kind: "found"; readonly importId: string; readonly evidence: string; readonly confirmed: boolean }
  | { readonly kind: "ambiguous"; readonly candidates: readonly Candidate[] }
  | { readonly kind: "missing"; readonly searched: string }
  /** It was not checked. With `followsParent`, that is because the plan creates what it belongs to. */
  | { readonly kind: "unknown"; readonly reason: string; readonly followsParent?: boolean };

export interface Resolver {
  /** Takes them all at once, so that a collection is listed once and every missing permission is named. */
  resolve(wanted: readonly Wanted[]): Promise<Resolution[]>;
  close(): void;
}

/** The answer for a type whose playbook has no `api`. */
export function withoutLookup(type: string, playbook: Playbook): Resolution {
  const { noLookup } = playbook.forType(type);
  return {
    kind: "unknown",
    reason: noLookup ? `It has no lookup: ${noLookup}.` : `The playbooks do not say where the API keeps a ${type}.`,
  };
}

/** Asks the user which candidate an address means. Undefined leaves it open. */
export type ChooseCandidate = (address: string, candidates: readonly Candidate[]) => Promise<string | undefined>;
