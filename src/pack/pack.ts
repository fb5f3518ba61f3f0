// A pack is everything that tfmend knows about one provider: its playbooks, the functions that they name, its catalogs
// and its API. The rest of tfmend names no provider, and is handed a pack. For `cloudflare/cloudflare`, `findPack`
// returns the pack in src/cloudflare. For `hashicorp/helm`, it returns a bare pack, which has only the address.
import type { Json, JsonObject } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import type { Rewrite } from "../block-model/body.js";
import type { ArgumentValue } from "../block-model/value.js";
import type { Scopes } from "../playbook-schema/type-playbooks.js";
import { Releases } from "../provider/releases.js";
import { isSameProvider, withoutRegistry } from "../state/state.js";
import type { InlineLogic, JoinLogic } from "./inline-logic.js";
import type { Matcher } from "./lookup.js";
import type { ReferenceLogic } from "./reference-logic.js";
import type { Service } from "./service.js";
import type { UploadLogic } from "./upload.js";

/** Only `source` and `name` must say anything. tfmend also works if the other fields are empty. */
export interface Pack {
  /** The provider's address without its registry, such as `hashicorp/helm`. */
  readonly source: string;
  /** What messages call both the provider and the service behind it, such as "Cloudflare". */
  readonly name: string;
  /** The paths of the bundled playbooks. */
  readonly playbooks: readonly string[];
  /** The attributes that say what an object belongs to, such as `account_id` and `zone_id`. */
  readonly scopes: Scopes;
  readonly logic: NamedLogic;
  /** The catalogs of the measured releases. Without catalogs, tfmend needs the provider's binary. */
  readonly releases?: Releases;
  /** Read-only access to the API behind the provider. */
  readonly service?: Service;
}

/**
 * The pack's logic: functions for what YAML cannot express, by the names that playbooks use for them. For example,
 * `rewrite: dns-record` in a playbook runs `logic.rewrite["dns-record"]`.
 */
export interface NamedLogic {
  /** For `removed.inline`: moves a resource into its parent. */
  readonly inline: Readonly<Record<string, InlineLogic>>;
  /** For `removed.joins`: moves a resource that holds a secret into its parent. */
  readonly joins: Readonly<Record<string, JoinLogic>>;
  /** For `api.search.matcher`: finds a live object in its collection. */
  readonly matcher: Readonly<Record<string, Matcher>>;
  /** For `sameAs`: recognises two spellings of one value. */
  readonly sameAs: Readonly<Record<string, SameValueTest>>;
  /** For `apiForm`: converts an object from the API's form to the form of the provider's attributes. */
  readonly apiForm: Readonly<Record<string, (object: Json) => Json>>;
  /** For `upload`: compares an upload with the live object. */
  readonly upload: Readonly<Record<string, UploadLogic>>;
  /** For `rewrite` and `retired.holder.item`: rewrites a whole block. */
  readonly rewrite: Readonly<Record<string, Rewrite>>;
  /** For `logic` under `arguments`: converts one argument's value. */
  readonly value: Readonly<Record<string, (oldValue: ArgumentValue) => ArgumentValue>>;
  /** For `logic` and `unless` under `references`: replaces a reference to an attribute. */
  readonly reference: Readonly<Record<string, ReferenceLogic>>;
}

/**
 * Returns whether two strings for an attribute of `object` mean the same, as "24h" and "24h0m0s" do. `findById` returns
 * the attributes of another resource in the Terraform plan, such as a record's zone.
 */
export type SameValueTest = (
  change: { readonly attribute: string; readonly before: string; readonly after: string },
  object: JsonObject,
  findById: (id: string) => JsonObject | undefined,
) => boolean;

/** `helm`, `hashicorp/helm` or `registry.terraform.io/hashicorp/helm`. */
const PROVIDER_ADDRESS = /^(?:(?:[\w.:-]+\/)?[\w-]+\/)?[\w-]+$/;

/**
 * Returns the pack for a provider's address, or a bare pack if none fits. Without an address, it returns `packs[0]`.
 */
export function findPack(packs: readonly [Pack, ...Pack[]], source: string | undefined): Pack {
  if (source === undefined) return packs[0];
  if (!PROVIDER_ADDRESS.test(source)) {
    throw new UserError("bad-provider", `${JSON.stringify(source)} is not the address of a provider.`, {
      help: "Give it as `required_providers` does, such as hashicorp/helm.",
    });
  }
  const knownPack = packs.find((pack) => isSameProvider(source, pack.source));
  // As in Terraform, a name without a namespace, such as `helm`, means `hashicorp/helm`.
  return knownPack ?? barePack(source.includes("/") ? withoutRegistry(source) : `hashicorp/${source}`);
}

/** Returns the pack for a provider of which only the address is known. */
function barePack(source: string): Pack {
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
