import { textOf } from "../../base/json.js";
import {
  argument,
  type Body,
  changedAt,
  type Rewrite,
  type RewriteContext,
  valueIn,
  withValue,
} from "../../block-model/body.js";
import { constant, derived, operand, type Value } from "../../block-model/value.js";
import { hclString } from "../../hcl/write-hcl.js";
import { STATUS_COMPONENTS } from "./status-components.js";

/** v4 took the name of a component and sent its ID. v5 sends what it is given. */
export const notificationPolicy: Rewrite = (body, { addLocal }) => {
  const withIds = (filters: Body): Body => {
    const names = valueIn(filters, "affected_components");
    if (!names || names.elements?.length === 0) return filters;
    return withValue(filters, "affected_components", idsOf(names, addLocal));
  };
  const hasMechanism = body.some(({ name }) => name.endsWith("_integration"));
  const required = hasMechanism ? [] : [argument("mechanisms", constant({}))];
  return [{ body: [...changedAt(body, "filters", withIds), ...required] }];
};

function idsOf(names: Value, addLocal: RewriteContext["addLocal"]): Value {
  const { literal } = names;
  const wanted = Array.isArray(literal) ? literal.map(textOf) : Object.keys(STATUS_COMPONENTS);
  const lines = wanted.map((name) => `    ${hclString(name)} = ${hclString(STATUS_COMPONENTS[name] ?? name)}\n`);
  const table = addLocal({
    name: "component_ids",
    comment: "The ID of each component of Cloudflare's status page, by its name.",
    hcl: `{\n${lines.join("")}  }`,
  });
  return derived(names, `[for component in ${operand(names)} : ${table}[component]]`);
}
