// Flags an entry whose type has a new name. For example, a `cloudflare_record` is a `cloudflare_dns_record` in v5. The
// finding is only `info` once the configuration has the `moved` block.
import { formatList } from "../base/text/words.js";
import { describeRoute } from "./advice.js";
import { needsMovedBlock } from "./case.js";
import type { Rule } from "./rule.js";

export const renamedType: Rule = {
  id: "renamed-type",
  title: "These types have new names",
  // `instanceCase` is all that the analysis knows of the instance. Its `destinations` are its addresses under the
  // target provider, and `configured` is what the .tf files say of it, if they were read.
  check: (instanceCase, { target }) => {
    const { instance, destinations, answer, configured } = instanceCase;
    const newTypes = destinations.map(({ address }) => address.type);
    if (newTypes.every((type) => type === instance.type)) return [];

    // The provider was asked to move the entry, and has no code that turns the old type into the new one.
    const hasNoMover = answer?.ok === false && answer.cause === "no-mover";
    const noMoverNote = hasNoMover ? ", and the provider cannot move it there" : "";
    const message = `In provider ${target}, this ${instance.type} is a ${formatList(newTypes, "and a")}${noMoverNote}.`;
    const brief = `${instance.type} -> ${newTypes.join(" + ")}`;
    if (!needsMovedBlock(instanceCase)) {
      return [{ severity: "error", message, brief, help: describeRoute(instanceCase) }];
    }

    const hasMovedBlock = configured?.movedTo.type === newTypes[0];
    const moveHelp = hasMovedBlock
      ? "Your `moved` block carries it over at the next apply."
      : "A `moved` block carries it over; `tfmend plan` writes those that are missing.";
    const importHelp = newTypes.length > 1 ? " The second resource is imported alongside it." : "";
    return [{ severity: hasMovedBlock ? "info" : "error", message, brief, help: moveHelp + importHelp }];
  },
};
