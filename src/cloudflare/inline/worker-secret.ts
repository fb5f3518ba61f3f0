// v5 has no resource for a Worker's secret (the child), which is an item of `bindings` in its script (the parent). This
// file converts the secret's block for `tfmend fix`, and reads the secrets from both resources so that `verify` can
// check that none is lost or changed. The playbook names it as `joins: worker-secret`.
import { type Json, type JsonObject, objectsIn, textOf } from "../../base/json.js";
import { argument, type Body, type NestedBlock, valueIn } from "../../block-model/body.js";
import { constantValue } from "../../block-model/value.js";
import type { JoinLogic, Secret, SecretInParent } from "../../pack/inline-logic.js";

/**
 * Moves a secret into its script.
 *
 *   resource "cloudflare_worker_secret" "token" {
 *     script_name = cloudflare_workers_script.api.name
 *     name        = "TOKEN"
 *     secret_text = var.token
 *   }
 *   ->
 *   resource "cloudflare_workers_script" "api" {
 *     bindings = [{ type = "secret_text", name = "TOKEN", text = var.token }]
 *   }
 */
export const workerSecret: JoinLogic = {
  noun: "secret",
  linkArgument: "script_name",
  parentTypes: ["cloudflare_workers_script"],
  attribute: "bindings",
  keyOfChild: (secret) => `${textOf(secret.account_id)}/${textOf(secret.script_name)}`,
  // A script's name is `script_name` in v5, and `name` in v4.
  keyOfParent: (script) => `${textOf(script.account_id)}/${textOf(script.script_name) || textOf(script.name)}`,
  // A secret's block belongs to the script's block with the same name and account. v4 has that type as both
  // `cloudflare_worker_script` and `cloudflare_workers_script`.
  argumentsToMatch: (parentType) =>
    /^cloudflare_workers?_script$/.test(parentType) ? { script_name: "name", account_id: "account_id" } : undefined,
  convert: convertSecretBlock,
  secretOf: (secret) => toSecret(secret.name, secret.secret_text),
  secretsIn: secretBindingsOf,
  // An upload deletes each live secret that it does not list, unless it has `keep_bindings = ["secret_text"]`.
  keepsUnlistedSecrets: ({ keep_bindings: keptTypes }) => Array.isArray(keptTypes) && keptTypes.includes("secret_text"),
};

function convertSecretBlock(child: Body): NestedBlock[] {
  const name = valueIn(child, "name");
  const text = valueIn(child, "secret_text");
  if (!name || !text) return [];
  const body = [argument("type", constantValue("secret_text")), argument("name", name), argument("text", text)];
  return [{ name: "bindings", body, keepsEmpty: true }];
}

function secretBindingsOf(script: JsonObject): SecretInParent[] {
  const secrets: SecretInParent[] = [];
  for (const [index, { type, name, text }] of objectsIn(script.bindings).entries()) {
    if (type === "secret_text") secrets.push({ ...toSecret(name, text), path: ["bindings", index, "text"] });
  }
  return secrets;
}

function toSecret(name: Json | undefined, text: Json | undefined): Secret {
  return { name: textOf(name), value: textOf(text) || undefined };
}
