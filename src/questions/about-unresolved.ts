import { Repair } from "../repair/repair.js";
import type { Decision } from "../settings/settings.js";
import { blockOf, formatAddress } from "../state/address.js";
import type { Instance, State } from "../state/state.js";
import { stopManagingChoices } from "./choices.js";
import type { Choice, Entries, Question } from "./question.js";

/** A question for each object whose import the repair could not settle. */
export function questionsAboutUnresolved({ unresolved }: Repair, state: State): Question[] {
  return unresolved.map(({ address, reason }) => {
    const deciding = (decision: Decision): Entries => ({ decisions: { [address]: decision } });
    const instance = state.instances.find(({ label }) => label === address);
    const isOfBlock = (other: Instance): boolean =>
      instance !== undefined && formatAddress(blockOf(other.address)) === formatAddress(blockOf(instance.address));
    const importing: Choice = {
      title: "Import it by an ID that you give",
      consequence: "Nothing live changes. `verify` compares that object with the configuration.",
      entries: deciding({ action: "reimport", id: "IMPORT_ID" }),
      isForEnvironment: true,
      asks: {
        question: "Its import ID, from the provider's manual",
        entriesWith: (id) => deciding({ action: "reimport", id }),
      },
    };
    const creating: Choice = {
      title: "Let the plan create it",
      consequence: "If it exists already, the apply fails, writes over it or makes a second one.",
      entries: deciding({ action: "keep" }),
      isForEnvironment: true,
    };
    const others = instance ? stopManagingChoices(state.instances.filter(isOfBlock)) : [creating];
    return {
      subject: address,
      problems: [reason.replace(/ In tfmend\.yaml, decide .*/, "")],
      choices: [importing, ...others],
    };
  });
}
