import { decide } from "./advice.js";
import type { Rule } from "./rule.js";

export const destinationTaken: Rule = {
  id: "destination-taken",
  title: "The new address is already taken",
  check: (instanceCase, estate) => {
    const { instance, destinations, route } = instanceCase;
    if (route === "forget") return [];
    return destinations.flatMap(({ label }) => {
      const [rival] = label === instance.label ? [] : estate.rivalsFor(instanceCase, label);
      if (!rival) return [];
      const { id } = instance.attributes;
      const isSame = typeof id === "string" && id !== "" && id === rival.instance.attributes.id;
      const holder =
        rival.instance.label === label ? "is already in the state" : `is also where ${rival.instance.label} goes`;
      const elsewhere = "{ action: move, to: ADDRESS } to give it another address";
      return [
        {
          severity: "error" as const,
          message: `It would become ${label}, which ${holder}, with ${isSame ? "the same" : "another"} ID.`,
          help: isSame
            ? decide("{ action: forget }, since the other entry manages the object")
            : decide(elsewhere, "{ action: forget }"),
          blocks: true,
        },
      ];
    });
  },
};
