import { isObject, type JsonObject } from "../base/json.js";
import { UserError } from "../base/user-error.js";

export const PULL_HELP = "Run `terraform state pull > pulled.tfstate` in the root module, and give that file.";

interface Lookalike {
  code: string;
  matches: (document: JsonObject) => boolean;
  is: (document: JsonObject) => string;
  help?: string;
}

/** Files that people mistake for a pulled state. The order matters: the backend stub also says `"version": 3`. */
const LOOKALIKES: readonly Lookalike[] = [
  {
    code: "state-encrypted",
    matches: (document) => "encrypted_data" in document || "encryption_version" in document,
    is: () => "a state encrypted by OpenTofu",
    help: "Run `tofu state pull > pulled.tfstate` where the key is configured, and give that file.",
  },
  {
    code: "encrypted-sops",
    matches: (document) => isObject(document.sops),
    is: () => "encrypted by SOPS",
    help: "Run `sops --decrypt FILE`, and pipe it to tfmend with - as the file.",
  },
  {
    code: "state-is-plan",
    matches: (document) => "planned_values" in document || "resource_changes" in document,
    is: () => "a Terraform plan, not a state",
    help: `Give a plan to \`tfmend verify\` or \`tfmend plan --from-plan\`. For the state: ${PULL_HELP}`,
  },
  {
    code: "state-is-show-json",
    matches: (document) => "format_version" in document && !("provider_schemas" in document),
    is: () => "the output of `terraform show -json`, which lacks the serial and lineage that a repair needs",
  },
  {
    code: "state-is-backend-stub",
    matches: (document) => "backend" in document && !("resources" in document),
    is: () => "the backend stub from .terraform/, which says where the state is kept but holds none of it",
  },
  {
    code: "state-format-old",
    matches: ({ version }) => typeof version === "number" && version < 4,
    is: ({ version }) => `in state format ${Number(version)}, from Terraform 0.11 or earlier; tfmend reads format 4`,
    help: "Upgrade to Terraform 0.13 or later and apply once, then pull the state again.",
  },
  {
    code: "state-format-new",
    matches: ({ version }) => typeof version === "number" && version > 4,
    is: ({ version }) => `in state format ${Number(version)}; tfmend reads format 4`,
    help: "Look for a newer tfmend.",
  },
  { code: "not-a-state", matches: ({ version }) => version !== 4, is: () => "JSON, but not a Terraform state" },
];

export function refuseLookalikes(document: JsonObject, name: string): void {
  const lookalike = LOOKALIKES.find(({ matches }) => matches(document));
  if (!lookalike) return;
  throw new UserError(lookalike.code, `${name} is ${lookalike.is(document)}.`, { help: lookalike.help ?? PULL_HELP });
}
