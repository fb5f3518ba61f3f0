// Flags an entry that the playbooks' `faults` say the target release gets wrong. For example, 5.20.0 raised the schema
// version of `cloudflare_user_group` and has no upgrader for it, which 5.21.0 fixes.
import { findValues } from "../base/json.js";
import type { ReleaseFault } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import { isAtLeastRelease } from "../provider/versions.js";
import type { InstanceCase } from "./case.js";
import type { Rule } from "./rule.js";

export const knownFault: Rule = {
  id: "known-fault",
  fixedBy: "release",
  title: "This release has a known fault with these, which another release fixes",
  // `instanceCase` is all that the analysis knows of the instance. Its `answer` is the result of asking the target
  // provider to read the entry, and its `route` is the action chosen for it.
  check: (instanceCase, { target, playbook, wasBinaryAsked }) => {
    const { instance, answer, route, decision } = instanceCase;
    // An entry without an answer has no destination, so the target provider never reads it.
    if (!answer) return [];
    // If the binary itself accepts the entry, that overrules the playbooks.
    if (wasBinaryAsked && answer.ok) return [];
    return playbook.faults
      .filter((fault) => releaseHasFault(target, fault) && affectsEntry(fault, instanceCase, playbook))
      .map(({ fixedIn, effect }) => ({
        severity: "error",
        message: `Go to provider ${fixedIn} or later instead. For this ${instance.type}, ${target} ${effect}.`,
        help: `Pin ${fixedIn} or later, and analyse with \`--to ${fixedIn}\`.`,
        // `blocks` makes the action `manual`. Without the binary, the answer is predicted from a measured release that
        // lacks the fault, so it cannot be trusted. That does not matter if the user has decided in tfmend.yaml, or if
        // the entry is removed and imported again.
        blocks: !wasBinaryAsked && !decision && route !== "reimport",
      }));
  },
};

function releaseHasFault(release: string, { from, fixedIn }: ReleaseFault): boolean {
  return isAtLeastRelease(release, from) && !isAtLeastRelease(release, fixedIn);
}

/**
 * A fault can be limited to a schema version, to entries that have an attribute (`has`), or to those that one major
 * release wrote (`writtenBy: v4`).
 */
function affectsEntry(fault: ReleaseFault, { instance, destinations }: InstanceCase, { pack }: Playbook): boolean {
  if (!fault.types.includes(instance.type)) return false;
  if (fault.schemaVersion !== undefined && fault.schemaVersion !== instance.schemaVersion) return false;
  if (fault.has !== undefined && findValues(instance.attributes, fault.has).length === 0) return false;
  if (fault.writtenBy === undefined) return true;
  return fault.writtenBy === pack.releases?.majorThatWrote(instance, destinations[0]?.schema);
}
