import { groupBy } from "../../base/group-by.js";
import { count } from "../../base/text/words.js";
import type { Acceptance } from "../../settings/settings.js";
import type { Verification } from "../../verify/verification.js";
import { wrap } from "./layout.js";
import { say } from "./output.js";
import { ask, askYesNo } from "./prompts.js";

const CHOICES = {
  leave: "Leave it blocked",
  accept: "Accept exactly these values",
  stop: "Leave it and the rest blocked",
};

/** Offers each blocked change for acceptance, and gives the entries that the user chose. */
export async function askAcceptances({ changes }: Verification): Promise<Acceptance[]> {
  const blocked = changes.flatMap(({ address, details }) => {
    const acceptable = details.filter(({ level, values }) => level === "blocked" && values !== undefined);
    return [...groupBy(acceptable, ({ change }) => change)].map(([change, group]) => ({ address, change, group }));
  });
  if (blocked.length === 0) return [];
  if (!(await askYesNo(`Go through the ${count(blocked.length, "blocked change")}, to accept any that you intend?`)))
    return [];

  const accepted: Acceptance[] = [];
  for (const { address, change, group } of blocked) {
    say(["", address, ...new Set(group.map(({ reason }) => wrap(reason, "  ")))].join("\n"));
    const choice = await ask<string>({
      type: "select",
      message: "What is to happen?",
      choices: Object.values(CHOICES),
    });
    if (choice === CHOICES.stop) break;
    if (choice === CHOICES.leave) continue;
    const reason = await ask<string>({
      type: "input",
      message: "Why is it acceptable?",
      initial: accepted.at(-1)?.reason,
      validate: (text: string) => text.trim() !== "" || "The reason goes into tfmend.yaml, for whoever reviews it.",
    });
    accepted.push({
      address,
      change,
      values: [...new Set(group.flatMap(({ values }) => values ?? []))],
      reason: reason.trim(),
    });
  }
  return accepted;
}
