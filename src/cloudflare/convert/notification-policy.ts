// `tfmend fix` runs this rewrite on each `cloudflare_notification_policy` (`rewrite: notification-policy` in its
// playbook).
import { textOf } from "../../base/json.js";
import {
  argument,
  type Body,
  changeBlocksAt,
  type Rewrite,
  type RewriteContext,
  valueIn,
  withArgument,
} from "../../block-model/body.js";
import { type ArgumentValue, asOperand, constantValue, nullSafeExpression } from "../../block-model/value.js";
import { hclString } from "../../hcl/write-hcl.js";
import { STATUS_COMPONENTS } from "./status-components.js";

/**
 * v4 took the names of status page components and sent their IDs. v5 sends what it is given, so a local value now maps
 * the names to the IDs. v5 also requires `mechanisms`, so a policy without a block such as `email_integration` gets
 * `mechanisms = {}`.
 *
 *   filters { affected_components = ["API"] }
 *   ->
 *   filters = { affected_components = [for component in ["API"] : local.origins_component_ids[component]] }
 *   locals { origins_component_ids = { "API" = "g4tb35rs9yw7" } }
 */
export const notificationPolicy: Rewrite = (body, { addLocal }) => {
  const withComponentIds = (filters: Body): Body => {
    const names = valueIn(filters, "affected_components");
    if (!names || names.elements?.length === 0) return filters;
    return withArgument(filters, "affected_components", componentIds(names, addLocal));
  };
  const converted = changeBlocksAt(body, "filters", withComponentIds);
  const hasIntegration = body.some(({ name }) => name.endsWith("_integration"));
  return [{ body: hasIntegration ? converted : [...converted, argument("mechanisms", constantValue({}))] }];
};

/**
 * Declares the local value that maps names to IDs, and returns the expression that reads it. If `names` is a constant
 * list, the local value has only those names. Otherwise it has every known component.
 */
function componentIds(names: ArgumentValue, addLocal: RewriteContext["addLocal"]): ArgumentValue {
  const namesInTable = Array.isArray(names.literal) ? names.literal.map(textOf) : Object.keys(STATUS_COMPONENTS);
  const lines = namesInTable.map((name) => `    ${hclString(name)} = ${hclString(STATUS_COMPONENTS[name] ?? name)}\n`);
  const table = addLocal({
    name: "component_ids",
    comment: "The ID of each component of Cloudflare's status page, by its name.",
    hcl: `{\n${lines.join("")}  }`,
  });
  return nullSafeExpression(names, `[for component in ${asOperand(names)} : ${table}[component]]`);
}
