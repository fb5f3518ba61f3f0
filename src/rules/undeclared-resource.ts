import type { Rule } from "./rule.js";

export const undeclaredResource: Rule = {
  id: "undeclared-resource",
  mendedBy: "configuration",
  title: "The configuration does not declare the new address",
  check: ({ configured, instance, route, destinations }) => {
    if (!configured || route === "forget" || route === "manual") return [];
    // An instance that stays as it is, where it is, has nothing to do with the upgrade.
    const missing = route === "keep" ? [] : destinations.filter(({ label }) => configured.undeclared.includes(label));
    if (missing.length === 0) return [];
    if (configured.declaredAt !== undefined && missing.length === destinations.length) {
      const message = `The configuration still declares it as ${instance.type}.`;
      return [
        {
          severity: "error",
          message,
          brief: `still written as ${instance.type}`,
          help: "Convert the configuration with `tfmend fix`.",
        },
      ];
    }
    return missing.map(({ address: { type } }) => ({
      severity: "error",
      message: `No resource block declares its new address, a ${type}, so an import there fails, and an entry there is destroyed at the next apply.`,
      help: "Declare it. If it has another name, add a `moved` block to it, or a decision with `to:` in tfmend.yaml.",
      danger: true,
    }));
  },
};
