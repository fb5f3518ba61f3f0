// Warns about an attribute that has a value, and that the target provider lacks or a patch removes. For example, a
// service token has `min_days_for_renewal = 30`, and v5 has no such attribute.
import { hasNonZeroValue, patternOf } from "../base/json.js";
import { attributeShape } from "../provider/shape.js";
import type { Rule } from "./rule.js";

export const droppedAttribute: Rule = {
  id: "dropped-attribute",
  title: "These attributes hold a value, and the new provider lacks them",
  // `destinations` are the instance's addresses under the target provider. `route` is the action chosen for the entry,
  // such as `move` or `reimport`.
  check: ({ instance, typePlaybook, destinations, route, patch }, { target }) => {
    const schema = destinations[0]?.schema;
    if (!schema || route === "forget") return [];
    // The playbook's `renames` and `carried` list the attributes that live on under another name or in another form.
    const isKept = (name: string): boolean =>
      attributeShape(schema.attributes, name) !== undefined ||
      typePlaybook.renames?.[name] !== undefined ||
      typePlaybook.carried?.includes(name) === true;
    // `timeouts` is a setting of the plugin SDK, and says nothing about the live object.
    const missingInTarget = Object.keys(instance.attributes).filter(
      (name) => name !== "timeouts" && !isKept(name) && hasNonZeroValue(instance.attributes[name]),
    );
    const removedByPatch = (patch?.removedPaths ?? []).map(patternOf);

    return [...new Set([...missingInTarget, ...removedByPatch])].map((name) => {
      const help = typePlaybook.dropped?.[name] ?? "Check whether the configuration still uses it.";
      const cause = missingInTarget.includes(name)
        ? `provider ${target} has no such attribute`
        : "the patch removes it";
      const message = `${name} holds a value, and ${cause}.`;
      return { severity: "warning", message, brief: `${instance.type}.${name}`, help };
    });
  },
};
