// Flags two kinds of `removed` block. One names a type that the target provider lacks, such as
// `cloudflare_split_tunnel`, and so fails the Terraform plan. The other has no `destroy = false`, and so destroys the
// live object.
import type { InstanceCase } from "./case.js";
import type { Rule } from "./rule.js";

export const removedBlock: Rule = {
  id: "removed-block",
  fixedBy: "configuration",
  title: "These `removed` blocks break the plan or destroy an object",
  // `instanceCase` is all that the analysis knows of the instance. Its `configured` is what the .tf files say of it, if
  // they were read.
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
  // The destination is the instance's address under the target provider. It has a `schema` if that has its type.
  if (destination) return destination.address.type !== instance.type || !destination.schema;
  // `removed` is here the playbook's key for a resource that the target provider no longer has. With a `when`, that is
  // true of only some instances, so the type itself still exists.
  return !removed?.when;
}
