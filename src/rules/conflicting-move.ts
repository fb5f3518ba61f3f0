import type { Rule } from "./rule.js";

export const conflictingMove: Rule = {
  id: "conflicting-move",
  mendedBy: "configuration",
  title: "These `moved` blocks do not do what they should",
  check: (instanceCase, estate) => {
    const { configured, destinations, route } = instanceCase;
    if (!configured || route === "forget") return [];
    if (configured.misdirected && route !== "reimport" && !instanceCase.patch?.relocates) {
      return [
        {
          severity: "error",
          message: `The block at ${configured.movedBy ?? ""} moves it to a ${configured.movedTo.type}, but it is a ${destinations[0]?.address.type ?? ""}. The provider may accept that move, and then manage the wrong object.`,
          help: "Correct the block. Where a resource's instances differ, give each a block of its own.",
          danger: true,
          blocks: true,
        },
      ];
    }
    if (configured.wholeMove === undefined || !estate.isMoveCancelled(instanceCase)) return [];
    return [
      {
        severity: "error",
        message: `The block at ${configured.wholeMove} moves its whole resource. Another instance is there before it, which cancels the move, and this one would be created again.`,
        help: "`tfmend fix` replaces that block with one for each instance. `tfmend plan` also writes those to moved.tf.",
        danger: true,
      },
    ];
  },
};
