// A playbook is a YAML file in playbooks/ that says what tfmend knows about some resource types. This file has the
// interface for looking a type up in all playbooks at once. For example, `forType("cloudflare_zone").api` has the API
// path at which a zone is read.
import type { ConversionPlaybook } from "./fix-schema.js";
import type { TypePlaybook } from "./playbook-schema.js";

/**
 * The attributes that say what an object belongs to, each with the word that import IDs and API paths use for it:
 * `{ account_id: "accounts", zone_id: "zones" }`. If an object has several of them set, the first counts.
 */
export type Scopes = Readonly<Record<string, string>>;

/**
 * Finds the `TypePlaybook` of any type. The larger interface `Playbook` adds the provider's pack, which is its code,
 * such as its API client. That code gets only this smaller interface, so that the two types do not refer to each other.
 */
export interface TypePlaybooks {
  /** The only part of the pack that is needed to build an import ID or an API path. */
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
