import { listed } from "../base/text/words.js";
import { describeRoute } from "./advice.js";
import { needsMovedBlock } from "./case.js";
import type { Rule } from "./rule.js";

export const renamedType: Rule = {
  id: "renamed-type",
  title: "These types have new names",
  check: (instanceCase, { target }) => {
    const { instance, destinations, answer, configured } = instanceCase;
    const types = destinations.map(({ address }) => address.type);
    if (types.every((type) => type === instance.type)) return [];
    const hasNoMover = answer?.ok === false && answer.cause === "no-mover";
    const moves = needsMovedBlock(instanceCase);
    const isDone = moves && configured?.movedTo.type === types[0];
    const alongside = moves && types.length > 1 ? " The second resource is imported alongside it." : "";
    const block = isDone
      ? "Your `moved` block carries it over at the next apply."
      : "A `moved` block carries it over; `tfmend plan` writes those that are missing.";
    return [
      {
        severity: isDone ? "info" : "error",
        message: `In provider ${target}, this ${instance.type} is a ${listed(types, "and a")}${hasNoMover ? ", and the provider cannot move it there" : ""}.`,
        brief: `${instance.type} -> ${types.join(" + ")}`,
        help: moves ? block + alongside : describeRoute(instanceCase),
      },
    ];
  },
};
