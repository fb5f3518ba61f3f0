import { type Json, type JsonObject, objectsIn, textOf } from "../../base/json.js";
import { argument, type Body, type NestedBlock, valueIn } from "../../block-model/body.js";
import { constantValue } from "../../block-model/value.js";
import type { JoinLogic, Secret, SecretInParent } from "../../pack/inline-logic.js";

/**
 * In v5, a Worker's secret is an item of its script's `bindings`.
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
  argumentsToMatch: (parentType) =>
    /^cloudflare_workers?_script$/.test(parentType) ? { script_name: "name", account_id: "account_id" } : undefined,
  convert: convertSecretBlock,
  secretOf: (secret) => toSecret(secret.name, secret.secret_text),
  secretsIn: secretBindingsOf,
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
