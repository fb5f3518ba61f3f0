// Flags a `removed` block that fails the Terraform plan, such as one for a `cloudflare_split_tunnel`, a type that v5
// lacks. It also flags one for any other type that destroys the live object, because it has no `destroy = false`.
import type { InstanceCase } from "./case.js";
import type { Rule } from "./rule.js";

export const removedBlock: Rule = {
  id: "removed-block",
  fixedBy: "configuration",
  title: "These `removed` blocks break the plan or destroy an object",
  check: (instanceCase, { target }) => {
    const { configured, instance } = instanceCase;
    if (!configured?.removedBy) return [];
    const { place, destroys } = configured.removedBy;
    if (isTypeMissingInTarget(instanceCase)) {
      const file = place.replace(/:\d+$/, "");
      return [
        {
          severity: "error",
          message: `The \`removed\` block at ${place} names ${instance.type}, which provider ${target} lacks. The plan fails while the entry is in the state.`,
          brief: `${instance.type}, in ${file}`,
          help: "`tfmend fix` deletes the block: it works only under the old provider, and the repair deals with the entry.",
        },
      ];
    }

    if (!destroys) return [];
    const message = `The \`removed\` block at ${place} destroys the live object.`;
    const help = "To keep the object, add `lifecycle { destroy = false }`.";
    return [{ severity: "warning", message, help, danger: true }];
  },
};

function isTypeMissingInTarget({ instance, destinations: [destination], removed }: InstanceCase): boolean {
  if (destination) return destination.address.type !== instance.type || !destination.schema;
  // With a `when`, the playbook removes only some instances of the type, so the type itself still exists.
  return !removed?.when;
}
