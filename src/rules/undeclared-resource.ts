// Flags an instance whose new address has no resource block. For example, `cloudflare_record.apex` is to become
// `cloudflare_dns_record.apex`, but the configuration still has the old type, or has given the block another name.
import type { Rule } from "./rule.js";

export const undeclaredResource: Rule = {
  id: "undeclared-resource",
  fixedBy: "configuration",
  title: "The configuration does not declare the new address",
  // `configured` is what the .tf files say of the instance, or undefined if they were not read. `destinations` are the
  // instance's addresses under the target provider. `route` is the action chosen for the entry.
  check: ({ configured, instance, route, destinations }) => {
    if (!configured || route === "forget" || route === "manual") return [];
    // If an entry is kept as it is and has no block, the upgrade is not the cause.
    if (route === "keep") return [];
    const undeclared = destinations.filter(({ label }) => configured.undeclared.includes(label));
    if (undeclared.length === 0) return [];

    // `declaredAt` is set if a resource block still declares the instance with its old type.
    const isNotConverted = configured.declaredAt !== undefined && undeclared.length === destinations.length;
    if (isNotConverted) {
      return [
        {
          severity: "error",
          message: `The configuration still declares it as ${instance.type}.`,
          brief: `still written as ${instance.type}`,
          help: "Convert the configuration with `tfmend fix`.",
        },
      ];
    }
    return undeclared.map(({ address: { type } }) => ({
      severity: "error",
      message: `No resource block declares its new address, a ${type}, so an import there fails, and an entry there is destroyed at the next apply.`,
      help: "Declare it. If it has another name, add a `moved` block to it, or a decision with `to:` in tfmend.yaml.",
      danger: true,
    }));
  },
};
