import { holdsValue, patternOf } from "../base/json.js";
import { attributeShape } from "../provider/shape.js";
import type { Rule } from "./rule.js";

export const droppedAttribute: Rule = {
  id: "dropped-attribute",
  title: "These attributes hold a value, and the new provider lacks them",
  check: ({ instance, typePlaybook, destinations, route, patch }, { target }) => {
    const schema = destinations[0]?.schema;
    if (!schema || route === "forget") return [];
    // `timeouts` is the plugin SDK's own setting, and says nothing about the object.
    const isKept = (name: string): boolean =>
      attributeShape(schema.attributes, name) !== undefined ||
      name === "timeouts" ||
      typePlaybook.renames?.[name] !== undefined ||
      typePlaybook.carried?.includes(name) === true;
    const gone = Object.keys(instance.attributes).filter(
      (name) => !isKept(name) && holdsValue(instance.attributes[name]),
    );
    const patchedAway = (patch?.drops ?? []).map(patternOf);
    return [...new Set([...gone, ...patchedAway])].map((name) => {
      const help = typePlaybook.dropped?.[name] ?? "Check whether the configuration still uses it.";
      const fate = gone.includes(name) ? `provider ${target} has no such attribute` : "the patch removes it";
      const message = `${name} holds a value, and ${fate}.`;
      return { severity: "warning", message, brief: `${instance.type}.${name}`, help };
    });
  },
};
