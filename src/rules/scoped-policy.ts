// Flags a `cloudflare_access_policy` that has an `application_id`. In v5 such a policy is no longer a resource, but an
// item of its application's `policies`. If it is missing there, the apply detaches it, and the plan does not show that.
import { suggestDecisions } from "./advice.js";
import type { Rule } from "./rule.js";

export const scopedPolicy: Rule = {
  id: "scoped-policy",
  title: "An apply can detach these policies from their applications",
  // `route` is the action chosen for the entry, such as `move` or `reimport`.
  check: ({ removed, route }) => {
    // `removed` is set if the playbook says that the instance has no resource under the target provider. It has a
    // `when` only for these policies, because a policy without an `application_id` remains a resource.
    if (!removed?.when) return [];
    const message = `This policy belongs to one application. ${removed.content} If it is missing there, the plan shows nothing and the apply detaches it.`;
    if (route === "manual") {
      return [{ severity: "error", message, help: suggestDecisions("{ action: forget }"), danger: true, blocks: true }];
    }
    const removalNote = route === "forget" ? "The repair removes the entry. " : "";
    const help = `${removalNote}Before you apply, have \`tfmend fix\` write the policy into its application. \`tfmend verify\` checks that it is there.`;
    return [{ severity: "error", message, help, danger: true }];
  },
};
