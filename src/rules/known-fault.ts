import { findValues } from "../base/json.js";
import type { Fault } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import { reaches } from "../provider/versions.js";
import type { InstanceCase } from "./case.js";
import type { Rule } from "./rule.js";

export const knownFault: Rule = {
  id: "known-fault",
  mendedBy: "release",
  title: "This release has a known fault with these, which another mends",
  check: (instanceCase, { target, playbook, wasAsked }) => {
    const { instance, answer, route, decision } = instanceCase;
    // The binary has the last word, and a removal does not show the entry to the provider.
    if (!answer || (wasAsked && answer.ok)) return [];
    return playbook.faults
      .filter(
        (fault) =>
          reaches(target, fault.from) && !reaches(target, fault.fixedIn) && strikes(fault, instanceCase, playbook),
      )
      .map(({ fixedIn, effect }) => ({
        severity: "error",
        message: `Go to provider ${fixedIn} or later instead. For this ${instance.type}, ${target} ${effect}.`,
        help: `Pin ${fixedIn} or later, and analyse with \`--to ${fixedIn}\`.`,
        // The catalog that stands in for this release does not have the fault, so its repair cannot be trusted.
        blocks: !wasAsked && !decision && route !== "reimport",
      }));
  },
};

function strikes(fault: Fault, { instance, destinations }: InstanceCase, { pack }: Playbook): boolean {
  const [first] = destinations;
  if (!fault.types.includes(instance.type)) return false;
  if (fault.schemaVersion !== undefined && fault.schemaVersion !== instance.schemaVersion) return false;
  if (fault.has !== undefined && findValues(instance.attributes, fault.has).length === 0) return false;
  return fault.writtenBy === undefined || fault.writtenBy === pack.releases?.generationOf(instance, first?.schema);
}
