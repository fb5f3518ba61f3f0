import type { Json, JsonObject } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import type { Rewrite } from "../block-model/body.js";
import type { Value } from "../block-model/value.js";
import type { Scopes } from "../playbook-schema/type-playbooks.js";
import { Releases } from "../provider/releases.js";
import { isProvider, withoutRegistry } from "../state/state.js";
import type { InlineLogic, JoinLogic } from "./inline-logic.js";
import type { Matcher } from "./lookup.js";
import type { ReferenceLogic } from "./reference-logic.js";
import type { Service } from "./service.js";
import type { Upload } from "./upload.js";

/** What one provider adds to the engine. The engine asks for nothing else, and works with `barePack` too. */
export interface Pack {
  /** The provider's address without its registry, such as `hashicorp/helm`. */
  readonly source: string;
  /** What messages call the provider, and the service behind it. */
  readonly name: string;
  /** The paths of its playbooks. */
  readonly playbooks: readonly string[];
  /** The attributes that say what an object belongs to, each with its word in an ID or a path. The first that is set counts. */
  readonly scopes: Scopes;
  readonly logic: NamedLogic;
  /** Its measured releases. Without them, only a binary can answer. */
  readonly releases?: Releases;
  /** Read-only access to the service behind it. */
  readonly service?: Service;
}

/** Logic that data cannot express, by the names that playbooks use for it. */
export interface NamedLogic {
  readonly inline: Readonly<Record<string, InlineLogic>>;
  readonly joins: Readonly<Record<string, JoinLogic>>;
  readonly matcher: Readonly<Record<string, Matcher>>;
  readonly sameAs: Readonly<Record<string, Spelling>>;
  readonly apiForm: Readonly<Record<string, (object: Json) => Json>>;
  readonly upload: Readonly<Record<string, Upload>>;
  readonly rewrite: Readonly<Record<string, Rewrite>>;
  readonly value: Readonly<Record<string, (old: Value) => Value>>;
  readonly reference: Readonly<Record<string, ReferenceLogic>>;
}

/** Whether two texts for an attribute of `object` mean the same. `findById` gives another object of the estate. */
export type Spelling = (
  change: { readonly attribute: string; readonly before: string; readonly after: string },
  object: JsonObject,
  findById: (id: string) => JsonObject | undefined,
) => boolean;

const SOURCE = /^(?:(?:[\w.:-]+\/)?[\w-]+\/)?[\w-]+$/;

/** The pack for a provider's address: one of `packs`, or else a bare one. Without an address, the first. */
export function findPack(packs: readonly [Pack, ...Pack[]], source: string | undefined): Pack {
  if (source === undefined) return packs[0];
  if (!SOURCE.test(source)) {
    throw new UserError("bad-provider", `${JSON.stringify(source)} is not the address of a provider.`, {
      help: "Give it as `required_providers` does, such as hashicorp/helm.",
    });
  }
  return (
    packs.find((pack) => isProvider(source, pack.source)) ??
    barePack(source.includes("/") ? withoutRegistry(source) : `hashicorp/${source}`)
  );
}

/** A provider of which nothing is known but its address. */
export function barePack(source: string): Pack {
  return {
    source,
    name: source,
    playbooks: [],
    scopes: {},
    logic: {
      inline: {},
      joins: {},
      matcher: {},
      sameAs: {},
      apiForm: {},
      upload: {},
      rewrite: {},
      value: {},
      reference: {},
    },
  };
}
