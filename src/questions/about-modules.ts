import { relative } from "node:path";
import { atMost, listed } from "../base/text/words.js";
import type { Fix } from "../fix/plan-fix.js";
import type { SharedModule } from "../modules/find-callers.js";
import { canLeaveCopy } from "../modules/leave-copy.js";
import type { RemoteCall } from "../modules/remote-calls.js";
import type { ModuleDecision } from "../settings/settings.js";
import { findShared } from "../steps/modules.js";
import type { Place } from "../workspace/workspace.js";
import type { Choice, Entries, Question } from "./question.js";

/** What must be decided about modules before the conversion is written. */
export async function questionsAboutModules(place: Place, fix: Fix): Promise<Question[]> {
  const decided = place.settings.modules ?? {};
  const remote = fix.remoteCalls.filter(({ address }) => !(address in decided)).map(aboutRemote);
  const { shared, keyOf } = await findShared(place, fix);
  const open = shared.filter(({ folder }) => !(keyOf(folder) in decided));
  return [...remote, ...(open.length > 0 ? [aboutShared(open, keyOf, fix)] : [])];
}

/** `key` is the unit's folder. */
export function questionAboutUnitSource(key: string): Question {
  const problem = "Its configuration comes from a remote source, and an edit in Terragrunt's cache would be lost.";
  return { subject: "This Terragrunt unit", problems: [problem], choices: [copyChoice(key)] };
}

function copyChoice(key: string): Choice {
  return {
    title: "Copy it into this repository",
    consequence:
      "It goes to modules/, with a note of its origin, and is converted there. Its addresses stay. It no longer follows its origin's releases.",
    entries: { modules: { [key]: { action: "copy" } } },
  };
}

function aboutRemote({ address }: RemoteCall): Question {
  return {
    subject: address,
    problems: ["This remote module is written for the old provider, and tfmend cannot edit it where it is installed."],
    choices: [
      copyChoice(address),
      {
        title: "Use a release of it for the new provider",
        consequence:
          "You give the release's `version` or its `source`. tfmend works out the moves to its resources, and `verify` blocks whatever it would change.",
        entries: { modules: { [address]: { action: "release", version: "VERSION" } } },
        asks: {
          question: "Its version, its git tag or its whole source",
          entriesWith: (answer) => ({ modules: { [address]: releaseOf(answer) } }),
        },
      },
    ],
  };
}

/** The answer is a version or a tag, such as `2.0.0`, or else a whole source. */
function releaseOf(answer: string): ModuleDecision {
  return /^[\w.~>=< -]+$/.test(answer) ? { action: "release", version: answer } : { action: "release", source: answer };
}

function aboutShared(shared: readonly SharedModule[], keyOf: (folder: string) => string, { root }: Fix): Question {
  const shown = (path: string): string => relative(".", path) || ".";
  const entries = (action: "take-along" | "leave-copy"): Entries => ({
    modules: Object.fromEntries(shared.map(({ folder }) => [keyOf(folder), { action }])),
  });
  const along = {
    title: "Take them along",
    consequence:
      "Their configurations are converted now too. None of them can plan until you have run `tfmend upgrade` in it.",
    entries: entries("take-along"),
  };
  const copy = {
    title: "Leave them a copy",
    consequence:
      "They get an unconverted copy of each module, beside it, and go on as before. Only their `source` lines change.",
    entries: entries("leave-copy"),
  };
  return {
    subject: listed(shared.map(({ folder }) => shown(folder))),
    problems: shared.map(
      ({ folder, roots }) =>
        `Other root modules call ${shown(folder)}, and its conversion would break them: ${listed(atMost(roots.map(shown), 10))}.`,
    ),
    choices: shared.every((one) => canLeaveCopy(one, root)) ? [copy, along] : [along],
  };
}
