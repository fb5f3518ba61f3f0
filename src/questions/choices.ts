// The ways on from a stop, in words and as entries of tfmend.yaml.
import { groupBy } from "../base/group-by.js";
import { listed } from "../base/text/words.js";
import type { Hold, Omission } from "../settings/settings.js";
import { blockOf, formatAddress, parseAddress } from "../state/address.js";
import type { Instance } from "../state/state.js";
import type { Verification } from "../verify/verification.js";
import { type Choice, WHY } from "./question.js";

export function keepLiveChoice(changes: Verification["changes"]): Choice {
  const keepLive = changes.flatMap(({ address, details }) =>
    [...new Set(details.flatMap(({ change, remedy }) => (remedy ? [change] : [])))].map((change) => ({
      address,
      change,
    })),
  );
  return {
    title: "Keep the live value",
    consequence:
      "Nothing live changes. The configuration takes the live value in place of its own, and you see that edit before it is written.",
    entries: { keepLive },
  };
}

export function holdChoice(hold: Hold, omit: readonly Omission[] = []): Choice {
  const [omission] = omit;
  const replaced =
    omission?.instead === undefined
      ? ""
      : ` The block gets ${JSON.stringify(omission.instead)} there, which only a new object would be given.`;
  const names = listed(hold.ignore.map((entry) => `\`${entry}\``));
  return {
    title: "Hold it",
    consequence: `Nothing live changes. \`ignore_changes\` gets ${names}, so Terraform passes over your edits there, in every instance of the block.${replaced}`,
    entries: { hold: [hold], ...(omit.length > 0 && { omit }) },
  };
}

/** `instances` are those that the original state has for a block. Without any, there is no such choice. */
export function stopManagingChoices(instances: readonly Instance[]): Choice[] {
  if (instances.length === 0) return [];
  const objects =
    instances.length === 1 ? "The live object stays" : `All ${instances.length} live objects of the block stay`;
  const decision = { action: "forget", reason: WHY } as const;
  const decisions = Object.fromEntries(instances.map(({ address }) => [formatAddress(blockOf(address)), decision]));
  const consequence = `${objects}. The block leaves the configuration, and the repair takes it out of the state, with any secret that it holds there.`;
  return [{ title: "Stop managing it", consequence, entries: { decisions } }];
}

export function doWithoutChoice(omit: readonly Omission[]): Choice {
  const names = listed(omit.map(({ argument }) => `\`${argument}\``));
  return {
    title: "Do without it",
    consequence: `The block loses ${names}. If the apply would then change the live object, \`verify\` shows how, and asks again.`,
    entries: { omit },
  };
}

/** Undefined where no entry can name what is blocked. */
export function acceptChoice(changes: Verification["changes"]): Choice | undefined {
  const accept = changes.flatMap(({ address, details }) =>
    [...groupBy(details, ({ change }) => change)].map(([change, group]) => {
      const values = [...new Set(group.map((detail) => detail.values))];
      const isExact = values.every((value) => value !== undefined);
      return { address, change, ...(isExact && { values }), reason: WHY };
    }),
  );
  if (!accept.every(({ address }) => parseAddress(address))) return undefined;
  return { title: "Accept the change", consequence: whatAcceptingMeans(changes), entries: { accept } };
}

function whatAcceptingMeans(changes: Verification["changes"]): string {
  const details = changes.flatMap((change) => change.details);
  if (details.every(({ isLasting, level }) => isLasting && level === "review")) return "Your plans keep showing it.";
  if (details.every(({ isAfterApply }) => isAfterApply)) return "The live object stays as it is now.";
  return "The apply does what is said above. Any other change stays blocked.";
}
