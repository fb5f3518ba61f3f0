import type { Rule } from "./rule.js";

export const removedBlock: Rule = {
  id: "removed-block",
  mendedBy: "configuration",
  title: "These `removed` blocks break the plan or destroy an object",
  check: ({ configured, instance, destinations, removed }, { target }) => {
    if (!configured?.removedBy) return [];
    const { place, destroys } = configured.removedBy;
    const [first] = destinations;
    const isLost = first ? first.address.type !== instance.type || !first.schema : !removed?.when;
    if (isLost) {
      return [
        {
          severity: "error",
          message: `The \`removed\` block at ${place} names ${instance.type}, which provider ${target} lacks. The plan fails while the entry is in the state.`,
          brief: `${instance.type}, in ${place.replace(/:\d+$/, "")}`,
          help: "`tfmend fix` deletes the block: it works only under the old provider, and the repair deals with the entry.",
        },
      ];
    }
    if (!destroys) return [];
    const message = `The \`removed\` block at ${place} destroys the live object.`;
    return [
      { severity: "warning", message, help: "To keep the object, add `lifecycle { destroy = false }`.", danger: true },
    ];
  },
};
