import type { Conversion } from "./fix-schema.js";
import type { TypePlaybook } from "./playbook-schema.js";

export type Scopes = Readonly<Record<string, string>>;

/** What playbooks say of each type. A pack's own logic is given no more, since a whole playbook holds that logic. */
export interface TypePlaybooks {
  readonly pack: { readonly scopes: Scopes };
  /** Every type name that has an entry, former names and aliases included. */
  readonly types: readonly string[];
  /** By their names in the old release, where it has them. */
  readonly dataSources: Readonly<Record<string, Conversion>>;
  /** Empty for a type that the playbooks do not know. With `successor`, that type's entry fills in what this one leaves out. */
  forType(type: string, successor?: string): TypePlaybook;
}
