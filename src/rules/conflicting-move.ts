// Flags a `moved` block that takes an instance to the wrong successor. For example, a block moves a custom
// `cloudflare_device_settings_policy` to `cloudflare_zero_trust_device_default_profile`.
// It also flags a block for all of `cloudflare_record.r` if the repair imports `r[1]` at the new address, because
// Terraform then ignores the block and creates `r[0]` again.
import type { Rule } from "./rule.js";

export const conflictingMove: Rule = {
  id: "conflicting-move",
  fixedBy: "configuration",
  title: "These `moved` blocks do not do what they should",
  // `instanceCase` is all that the analysis knows of the instance. Its `configured` is what the .tf files say of it, if
  // they were read, and its `route` is the action chosen for it.
  check: (instanceCase, context) => {
    const { configured, destinations, route, patch } = instanceCase;
    if (!configured || route === "forget") return [];
    // An import, or a patch that `relocates`, puts the entry at the right address without the block.
    const reliesOnMovedBlock = route !== "reimport" && !patch?.relocates;
    if (configured.isMovedToWrongType && reliesOnMovedBlock) {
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

    if (configured.wholeResourceMovedBy === undefined || !context.isMoveCancelled(instanceCase)) return [];
    return [
      {
        severity: "error",
        message: `The block at ${configured.wholeResourceMovedBy} moves its whole resource. Another instance is there before it, which cancels the move, and this one would be created again.`,
        help: "`tfmend fix` replaces that block with one for each instance. `tfmend plan` also writes those to moved.tf.",
        danger: true,
      },
    ];
  },
};
