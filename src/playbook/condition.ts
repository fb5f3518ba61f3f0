import { findValues, hasNonZeroValue, type JsonObject } from "../base/json.js";
import type { Condition } from "../playbook-schema/schema-parts.js";

/**
 * Returns whether a playbook's condition, such as `{ attribute: type, equals: MX }`, is true of these attributes. If
 * `attribute` names several values, as `rules.action` does in a list of rules, one match is enough. Without `equals` or
 * `contains`, the value must be set: not null, "", 0 or false. A missing condition is always true.
 */
export function conditionHolds(condition: Condition | undefined, attributes: JsonObject): boolean {
  if (!condition) return true;
  const { attribute, equals, contains, differsFrom } = condition;
  return findValues(attributes, attribute).some(({ value }) => {
    if (differsFrom !== undefined && value === attributes[differsFrom]) return false;
    if (contains !== undefined) return typeof value === "string" && value.includes(contains);
    return equals === undefined ? hasNonZeroValue(value) : value === equals;
  });
}
