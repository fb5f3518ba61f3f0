import type { Wanted } from "../playbook/lookup.js";

export interface Candidate {
  readonly importId: string;
  readonly summary: string;
}

export type Resolution =
  | { readonly kind: "found"; readonly importId: string; readonly evidence: string; readonly confirmed: boolean }
  | { readonly kind: "ambiguous"; readonly candidates: readonly Candidate[] }
  | { readonly kind: "missing"; readonly searched: string }
  /** There was nothing to search by. */
  | { readonly kind: "unknown"; readonly reason: string };

export interface Resolver {
  /** Takes them all at once, so that a collection is listed once and every missing permission is named. */
  resolve(wanted: readonly Wanted[]): Promise<Resolution[]>;
  close(): void;
}
