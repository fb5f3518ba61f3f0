import { argument, constant, valueIn } from "../../playbook/body.js";
import type { ChildLogic } from "../../playbook/inline-logic.js";

export const workerSecret: ChildLogic = {
  noun: "secret",
  link: "script_name",
  belongsTo: (type, parent, child) =>
    /^cloudflare_workers?_script$/.test(type) && valueIn(parent, "name")?.hcl === valueIn(child, "script_name")?.hcl,
  convert: (child) => {
    const [name, text] = [valueIn(child, "name"), valueIn(child, "secret_text")];
    const body = name &&
      text && [argument("type", constant("secret_text")), argument("name", name), argument("text", text)];
    return body ? [{ name: "bindings", body }] : [];
  },
};
