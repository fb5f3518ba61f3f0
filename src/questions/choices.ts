// The choices that `upgrade` offers if `verify` blocks a change, or if the provider refuses a resource. Each choice has
// the text that the user reads, and what it adds to tfmend.yaml. "Keep the live value", for example, adds:
//
//   keepLive:
//     - { address: cloudflare_dns_record.www, change: content }
//
// Several functions take `changes`, which has an item for each address. An item's `details` are what `verify` says of
// each thing that changes there, and a detail's `change` names that thing, such as `content` or `destroy`.
import { groupBy } from "../base/group-by.js";
import { formatList } from "../base/text/words.js";
import type { Acceptance, Hold, KeepLiveItem, Omission } from "../settings/settings.js";
import { blockAddressOf, formatAddress, parseAddress } from "../state/address.js";
import type { Instance } from "../state/state.js";
import type { Verification } from "../verify/verification.js";
import { type Choice, REASON_PLACEHOLDER } from "./question.js";

/**
 * Returns the choice that adds an item under `keepLive` for each changed attribute whose live value (`remedy`) is
 * known.
 */
export function keepLiveChoice(changes: Verification["changes"]): Choice {
  const keepLive: KeepLiveItem[] = [];
  for (const { address, details } of changes) {
    const detailsWithLiveValue = details.filter(({ remedy: liveValue }) => liveValue);
    const changeNames = new Set(detailsWithLiveValue.map(({ change }) => change));
    for (const change of changeNames) keepLive.push({ address, change });
  }
  return {
    title: "Keep the live value",
    consequence:
      "Nothing live changes. The configuration takes the live value in place of its own, and you see that edit before it is written.",
    additions: { keepLive },
  };
}

/**
 * Returns the choice that adds a hold, which is an `ignore_changes` that keeps Terraform from updating the object.
 * `omissions` are arguments that must also leave the block, because the provider refuses their values. A required
 * argument cannot leave, and gets the value `instead`.
 */
export function holdChoice(hold: Hold, omissions: readonly Omission[] = []): Choice {
  const substitute = omissions[0]?.instead;
  const substituteNote =
    substitute === undefined
      ? ""
      : ` The block gets ${JSON.stringify(substitute)} there, which only a new object would be given.`;
  const names = formatList(hold.ignore.map((attribute) => `\`${attribute}\``));
  return {
    title: "Hold it",
    consequence: `Nothing live changes. \`ignore_changes\` gets ${names}, so Terraform passes over your edits there, in every instance of the block.${substituteNote}`,
    additions: omissions.length > 0 ? { hold: [hold], omit: omissions } : { hold: [hold] },
  };
}

/**
 * Returns a list with the one choice that forgets a block, given the block's instances in the pulled state. The list is
 * empty if there are no instances, because there is then nothing to stop managing.
 */
export function stopManagingChoices(instances: readonly Instance[]): Choice[] {
  if (instances.length === 0) return [];
  const whatStays =
    instances.length === 1 ? "The live object stays" : `All ${instances.length} live objects of the block stay`;
  const decision = { action: "forget", reason: REASON_PLACEHOLDER } as const;
  const decisions = Object.fromEntries(
    instances.map(({ address }) => [formatAddress(blockAddressOf(address)), decision]),
  );
  const consequence = `${whatStays}. The block leaves the configuration, and the repair takes it out of the state, with any secret that it holds there.`;
  return [{ title: "Stop managing it", consequence, additions: { decisions } }];
}

/** Returns the choice that takes refused arguments out of a block, without holding their live values. */
export function doWithoutChoice(omissions: readonly Omission[]): Choice {
  const names = formatList(omissions.map(({ argument }) => `\`${argument}\``));
  return {
    title: "Do without it",
    consequence: `The block loses ${names}. If the apply would then change the live object, \`verify\` shows how, and asks again.`,
    additions: { omit: omissions },
  };
}

/**
 * Returns the choice that accepts the changes. Returns undefined if one of them has no resource address, such as the
 * "(plan)" of a plan that errored, because an item under `accept` cannot name it.
 */
export function acceptChoice(changes: Verification["changes"]): Choice | undefined {
  const accept: Acceptance[] = [];
  for (const { address, details } of changes) {
    for (const [change, detailsOfChange] of groupBy(details, (detail) => detail.change)) {
      // A detail's `values` is a fingerprint of the values before and after. An item that lists the fingerprints
      // accepts only these values, and not any change of the attribute.
      const values = [...new Set(detailsOfChange.map((detail) => detail.values))];
      const reason = REASON_PLACEHOLDER;
      const hasAllFingerprints = values.every((fingerprint) => fingerprint !== undefined);
      accept.push(hasAllFingerprints ? { address, change, values, reason } : { address, change, reason });
    }
  }
  if (!accept.every(({ address }) => parseAddress(address))) return undefined;
  return { title: "Accept the change", consequence: consequenceOfAccepting(changes), additions: { accept } };
}

function consequenceOfAccepting(changes: Verification["changes"]): string {
  const details = changes.flatMap((change) => change.details);
  // `isLasting` marks a recurring difference: an update that every later plan shows again.
  const areAllRecurring = details.every(({ isLasting: isRecurring, level }) => isRecurring && level === "review");
  if (areAllRecurring) return "Your plans keep showing it.";
  // `isAfterApply` marks something that an apply has done already.
  if (details.every(({ isAfterApply }) => isAfterApply)) return "The live object stays as it is now.";
  return "The apply does what is said above. Any other change stays blocked.";
}
