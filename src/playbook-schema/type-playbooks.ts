// The part of the loaded playbooks that a provider's pack may read. For example, the pack calls
// `forType("cloudflare_zone").api` to find the path at which a zone is read.
import type { ConversionPlaybook } from "./fix-schema.js";
import type { TypePlaybook } from "./playbook-schema.js";

/**
 * The attributes that say what an object belongs to, each with the word that import IDs and API paths use for it:
 * `{ account_id: "accounts", zone_id: "zones" }`. If an object has several of them set, the first counts.
 */
export type Scopes = Readonly<Record<string, string>>;

/**
 * What the playbooks say about each type. A pack's functions get this and not the whole `Playbook`, because a
 * `Playbook` contains the pack, and the two types would refer to each other.
 */
export interface TypePlaybooks {
  readonly pack: { readonly scopes: Scopes };
  /** Every type that the playbooks know, including former names and aliases. */
  readonly types: readonly string[];
  /**
   * The data sources, by their names in the old provider. A data source that only the target provider has is under its
   * name there.
   */
  readonly dataSources: Readonly<Record<string, ConversionPlaybook>>;
  /**
   * Returns what the playbooks say about a type, which is an empty object for a type that they do not know. If
   * `successor` is given, the successor's playbook fills in the keys that the type's own lacks.
   */
  forType(type: string, successor?: string): TypePlaybook;
}
