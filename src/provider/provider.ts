import type { JsonObject, Path } from "../base/json.js";
import type { StoredObject } from "../state/state.js";
import type { TypeSchema } from "./schema.js";
import type { Mismatch } from "./shape.js";

/** A stored value that must survive an upgrade. */
export type Watched =
  | { readonly kind: "secret"; readonly path: Path }
  /** The reverse: a value that must not survive, because the next refresh fails on it. */
  | { readonly kind: "unreadable"; readonly path: Path }
  /** `becomes` is the pattern of the attribute that holds it afterwards. */
  | { readonly kind: "identity" | "setting"; readonly path: Path; readonly becomes: string };

export interface Question {
  readonly object: StoredObject;
  /** The type to ask: the object's own for an upgrade, another for a move. */
  readonly to: string;
  readonly watch: readonly Watched[];
  /** The address of the provider that stored it, which movers look at. */
  readonly source?: string | undefined;
}

export interface Acceptance {
  readonly ok: true;
  readonly lost: readonly Watched[];
  /** The patterns of the other attributes whose values did not come through. Only a binary can tell. */
  readonly emptied?: readonly string[];
}

export interface Refusal {
  readonly ok: false;
  readonly cause: "type-gone" | "no-mover" | "newer-version" | "decode" | "refused" | "crashed";
  /** The provider's words, free of secrets. */
  readonly diagnostic: string;
  readonly mismatches: readonly Mismatch[];
  /** Attributes that the provider refuses to find there at all. */
  readonly unsupported: readonly Path[];
}

export type Answer = Acceptance | Refusal;

/** What does this release do with this object? The catalog predicts it, and the probe asks the binary. */
export interface Provider {
  readonly basis: "catalog" | "provider";
  /** The release that the answers are true of. A catalog may stand in for another. */
  readonly release: string;
  /** The path of the binary that answers. */
  readonly binary?: string;
  schema(type: string): TypeSchema | undefined;
  /** Only a binary has these two. */
  dataSource?(type: string): TypeSchema | undefined;
  readonly settings?: TypeSchema;
  ask(question: Question): Promise<Answer>;
  /** Only a binary can. */
  readonly examine?: Examine;
  /** The errors that it has for a resource with these arguments. Only a binary can tell. */
  validate?(type: string, configuration: JsonObject): Promise<string[]>;
  /** Whether this type, filed under another as it is, is known to be read there just as a move would leave it. */
  readsAsMoved?(from: string, to: string): boolean;
  close(): void;
}

/** As `ask`, with the upgraded attributes, which hold secrets. */
export type Examine = (question: Question) => Promise<{ answer: Answer; after?: JsonObject }>;

export function refusal(cause: Refusal["cause"], details: Partial<Omit<Refusal, "ok" | "cause">> = {}): Refusal {
  return { ok: false, cause, diagnostic: "", mismatches: [], unsupported: [], ...details };
}

/** The refusals that Terraform makes by itself, before it calls the provider. */
export function refusedByTerraform({ object, to }: Question, schema: TypeSchema): Refusal | undefined {
  if (to !== object.type || object.schemaVersion <= schema.version) return undefined;
  return refusal("newer-version", { diagnostic: "Resource instance managed by newer provider version" });
}

/** Whether Terraform drops unknown attributes and the provider decodes the rest as they are, with no upgrader. */
export function isCurrent({ object, to }: Question, schema: TypeSchema): boolean {
  return to === object.type && object.schemaVersion === schema.version;
}
