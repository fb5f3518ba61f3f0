// People often give tfmend a JSON file that only resembles a state. This file recognises each kind, so that the error
// says what the file is and how to get the real state. For example, `.terraform/terraform.tfstate` is refused as "the
// backend stub from .terraform/, which says where the state is kept but holds none of it".
import { isObject, type JsonObject } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";

export const PULL_HELP = "Run `terraform state pull > pulled.tfstate` in the root module, and give that file.";

/** A kind of JSON file that people pass by mistake in place of a pulled state. */
interface Lookalike {
  /** The code of the `UserError`. */
  code: string;
  matches: (document: JsonObject) => boolean;
  /** Completes the sentence "FILE is ...". */
  describe: (document: JsonObject) => string;
  /** What to do about it. The default is `PULL_HELP`. */
  help?: string;
}

/**
 * The first match is reported, so the order matters. For example, the backend stub also has `"version": 3`, and must
 * not be reported as an old state.
 */
const LOOKALIKES: readonly Lookalike[] = [
  {
    code: "state-encrypted",
    matches: (document) => "encrypted_data" in document || "encryption_version" in document,
    describe: () => "a state encrypted by OpenTofu",
    help: "Run `tofu state pull > pulled.tfstate` where the key is configured, and give that file.",
  },
  {
    code: "encrypted-sops",
    matches: (document) => isObject(document.sops),
    describe: () => "encrypted by SOPS",
    help: "Run `sops --decrypt FILE`, and pipe it to tfmend with - as the file.",
  },
  {
    code: "state-is-plan",
    matches: (document) => "planned_values" in document || "resource_changes" in document,
    describe: () => "a Terraform plan, not a state",
    help: `Give a plan to \`tfmend verify\` or \`tfmend plan --from-plan\`. For the state: ${PULL_HELP}`,
  },
  {
    code: "state-is-show-json",
    // `terraform providers schema -json` also prints a `format_version`. That output is reported as "not-a-state".
    matches: (document) => "format_version" in document && !("provider_schemas" in document),
    describe: () => "the output of `terraform show -json`, which lacks the serial and lineage that a repair needs",
  },
  {
    code: "state-is-backend-stub",
    matches: (document) => "backend" in document && !("resources" in document),
    describe: () => "the backend stub from .terraform/, which says where the state is kept but holds none of it",
  },
  {
    code: "state-format-old",
    matches: ({ version }) => typeof version === "number" && version < 4,
    describe: ({ version }) =>
      `in state format ${Number(version)}, from Terraform 0.11 or earlier; tfmend reads format 4`,
    help: "Upgrade to Terraform 0.13 or later and apply once, then pull the state again.",
  },
  {
    code: "state-format-new",
    matches: ({ version }) => typeof version === "number" && version > 4,
    describe: ({ version }) => `in state format ${Number(version)}; tfmend reads format 4`,
    help: "Look for a newer tfmend.",
  },
  { code: "not-a-state", matches: ({ version }) => version !== 4, describe: () => "JSON, but not a Terraform state" },
];

/** Throws a `UserError` that says what the document is, unless it is a state in format 4. */
export function refuseLookalikes(document: JsonObject, name: string): void {
  const lookalike = LOOKALIKES.find(({ matches }) => matches(document));
  if (!lookalike) return;
  throw new UserError(lookalike.code, `${name} is ${lookalike.describe(document)}.`, {
    help: lookalike.help ?? PULL_HELP,
  });
}
