// `tfmend fix` runs this rewrite on each `cloudflare_dlp_profile` (`rewrite: dlp-profile` in its playbook). v5 has one
// type for predefined profiles and one for custom ones, and `successor` is the type that this block gets. `stored`
// holds the attributes of the block's state entry. An `entry` block is one thing that the profile detects, such as Visa
// numbers.
import { type JsonObject, objectsIn } from "../../base/json.js";
import {
  argument,
  type Argument,
  blockOnlyIf,
  type Body,
  FROM_STATE_COMMENT,
  type NestedBlock,
  nestedBlocksIn,
  removePartsWithNote,
  type Rewrite,
  valueIn,
  withoutParts,
} from "../../block-model/body.js";
import { constantValue, hclIsTrue } from "../../block-model/value.js";

/**
 * v5 names a predefined DLP profile by its ID, and lists the IDs of its enabled `entry` blocks. An ID that is not in
 * the configuration is taken from the state. A custom profile is not changed.
 *
 *   name = "Cards"
 *   entry { name = "Visa", enabled = true }
 *   ->
 *   profile_id      = "PROFILE_ID" # From the state
 *   enabled_entries = ["VISA_ID"]
 */
export const dlpProfile: Rewrite = (body, { successor, stored, addNote }) => {
  if (successor !== "cloudflare_zero_trust_dlp_predefined_profile") return [{ body }];
  const otherParts = removePartsWithNote(
    withoutParts(body, "id", "entry"),
    ["name", "description", "context_awareness"],
    addNote,
    "v5 does not set that for a predefined profile.",
  );
  const profileId = profileIdArgument(body, stored);
  if (profileId) otherParts.push(profileId);
  const enabledIds = nestedBlocksIn(body, "entry").flatMap((block) => enabledIdItem(block, stored) ?? []);
  return [{ body: [...otherParts, ...enabledIds] }];
};

function profileIdArgument(body: Body, stored: JsonObject | undefined): Argument | undefined {
  const configuredId = valueIn(body, "id");
  if (configuredId) return argument("profile_id", configuredId);
  if (!stored?.id) return undefined;
  return { name: "profile_id", value: constantValue(stored.id), comments: { beside: FROM_STATE_COMMENT } };
}

/** Returns the item of `enabled_entries` for an `entry` block, or undefined if it is disabled or has no known ID. */
function enabledIdItem(block: NestedBlock, stored: JsonObject | undefined): NestedBlock | undefined {
  const enabled = valueIn(block.body, "enabled") ?? constantValue(false);
  const name = valueIn(block.body, "name")?.literal;
  const storedId = objectsIn(stored?.entry).find((storedBlock) => storedBlock.name === name)?.id;
  const id = valueIn(block.body, "id") ?? (storedId ? constantValue(storedId) : undefined);
  if (!id || enabled.literal === false) return undefined;

  // `plainValue` makes the item the ID itself, and not an object. `keepsEmpty` writes `[]`, and not null, if no item
  // appears.
  const item: NestedBlock = { ...block, name: "enabled_entries", body: [], plainValue: id, keepsEmpty: true };
  // If `enabled` is an expression, the item is listed only while that expression is true.
  return enabled.literal ? item : blockOnlyIf(item, hclIsTrue(enabled));
}
