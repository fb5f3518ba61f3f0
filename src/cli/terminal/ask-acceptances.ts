// The prompts with which `tfmend verify` lets a user accept a blocked change that they intend, such as a new TTL. Each
// answer becomes an item under `accept` in tfmend.yaml, such as:
//
//   { address: cloudflare_dns_record.www, change: ttl, values: [FINGERPRINT], reason: Agreed with the DNS team }
//
// The fingerprint is a hash of the old and the new value, so a change to any other value is blocked again.
import { groupBy } from "../../base/group-by.js";
import { formatCount } from "../../base/text/words.js";
import type { Acceptance } from "../../settings/settings.js";
import type { AssessmentDetail, Verification } from "../../verify/verification.js";
import { wrap } from "./layout.js";
import { say } from "./output.js";
import { ask, askYesNo } from "./prompts.js";

const CHOICES = {
  leave: "Leave it blocked",
  accept: "Accept exactly these values",
  stop: "Leave it and the rest blocked",
};

/** One blocked change to one instance, such as the `ttl` of `cloudflare_dns_record.www`. */
interface BlockedChange {
  readonly address: string;
  /** The name by which tfmend.yaml accepts the change: an attribute, or a word such as `destroy`. */
  readonly change: string;
  /** What `verify` says of this change, each with a reason and a fingerprint (`values`). */
  readonly details: readonly AssessmentDetail[];
}

/** Asks about each blocked change, and returns what to add under `accept` in tfmend.yaml. */
export async function askAcceptances(verification: Verification): Promise<Acceptance[]> {
  const blockedChanges = findAcceptableChanges(verification);
  if (blockedChanges.length === 0) return [];
  const question = `Go through the ${formatCount(blockedChanges.length, "blocked change")}, to accept any that you intend?`;
  if (!(await askYesNo(question))) return [];

  const acceptances: Acceptance[] = [];
  for (const { address, change, details } of blockedChanges) {
    const whyBlocked = new Set(details.map(({ reason }) => wrap(reason, "  ")));
    say(["", address, ...whyBlocked].join("\n"));
    const choice = await ask<string>({
      type: "select",
      message: "What do you want to do?",
      choices: Object.values(CHOICES),
    });
    if (choice === CHOICES.stop) break;
    if (choice === CHOICES.leave) continue;
    const reason = await ask<string>({
      type: "input",
      message: "Why is it acceptable?",
      // The previous reason is offered again, so that Enter alone repeats it.
      initial: acceptances.at(-1)?.reason,
      validate: (text: string) => text.trim() !== "" || "Give a reason. It goes into tfmend.yaml, for your reviewers.",
    });
    const fingerprints = new Set(details.flatMap(({ values }) => values ?? []));
    acceptances.push({ address, change, values: [...fingerprints], reason: reason.trim() });
  }
  return acceptances;
}

/** Returns the blocked changes that have a fingerprint. The prompts offer no others. */
function findAcceptableChanges({ changes }: Verification): BlockedChange[] {
  return changes.flatMap(({ address, details }) => {
    const acceptable = details.filter(({ level, values }) => level === "blocked" && values !== undefined);
    const byChange = groupBy(acceptable, ({ change }) => change);
    return [...byChange].map(([change, changeDetails]) => ({ address, change, details: changeDetails }));
  });
}
