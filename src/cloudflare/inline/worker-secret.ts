import { objectsIn, textOf } from "../../base/json.js";
import { argument, valueIn } from "../../block-model/body.js";
import { constant } from "../../block-model/value.js";
import type { JoinLogic } from "../../pack/inline-logic.js";

export const workerSecret: JoinLogic = {
  noun: "secret",
  link: "script_name",
  parentTypes: ["cloudflare_workers_script"],
  keyOfChild: ({ account_id: account, script_name: script }) => `${textOf(account)}/${textOf(script)}`,
  keyOfParent: ({ account_id: account, script_name: script, name }) =>
    `${textOf(account)}/${textOf(script) || textOf(name)}`,
  sharedWith: (type) =>
    /^cloudflare_workers?_script$/.test(type) ? { script_name: "name", account_id: "account_id" } : undefined,
  attribute: "bindings",
  secretOf: ({ name, secret_text: text }) => ({ name: textOf(name), value: textOf(text) || undefined }),
  secretsIn: ({ bindings }) =>
    objectsIn(bindings).flatMap(({ type, name, text }, index) =>
      type === "secret_text"
        ? [{ name: textOf(name), value: textOf(text) || undefined, path: ["bindings", index, "text"] }]
        : [],
    ),
  keepsOthers: ({ keep_bindings: types }) => Array.isArray(types) && types.includes("secret_text"),
  convert: (child) => {
    const [name, text] = [valueIn(child, "name"), valueIn(child, "secret_text")];
    const body = name &&
      text && [argument("type", constant("secret_text")), argument("name", name), argument("text", text)];
    return body ? [{ name: "bindings", body, keepsEmpty: true }] : [];
  },
};
