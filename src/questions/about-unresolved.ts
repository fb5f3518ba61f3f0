import { Repair } from "../repair/repair.js";
import type { Decision } from "../settings/settings.js";
import { blockAddressOf, formatAddress } from "../state/address.js";
import type { Instance, State } from "../state/state.js";
import { stopManagingChoices } from "./choices.js";
import type { Choice, Question, SettingsAdditions } from "./question.js";

/**
 * Returns a question for each address that the repair has left unresolved, as when no lookup found its import ID. The
 * user can give that ID. Or else they can stop managing a state entry, or let the plan create what the state lacks.
 */
export function questionsAboutUnresolved({ unresolved }: Repair, state: State): Question[] {
  return unresolved.map(({ address, reason }): Question => {
    const instance = state.instances.find(({ label }) => label === address);
    const otherChoices = instance
      ? stopManagingChoices(instancesOfSameBlock(instance, state))
      : [letPlanCreateChoice(address)];
    // The reason may end with advice on what to write in tfmend.yaml, which the choices replace.
    const problem = reason.replace(/ In tfmend\.yaml, decide .*/, "");
    return { heading: address, problems: [problem], choices: [importByIdChoice(address), ...otherChoices] };
  });
}

function instancesOfSameBlock(instance: Instance, state: State): Instance[] {
  const blockAddress = formatAddress(blockAddressOf(instance.address));
  return state.instances.filter(({ address }) => formatAddress(blockAddressOf(address)) === blockAddress);
}

function importByIdChoice(address: string): Choice {
  return {
    title: "Import it by an ID that you give",
    consequence: "Nothing live changes. `verify` compares that object with the configuration.",
    additions: singleDecision(address, { action: "reimport", id: "IMPORT_ID" }),
    isForEnvironment: true,
    followUp: {
      question: "Its import ID, from the provider's manual",
      additionsWith: (id) => singleDecision(address, { action: "reimport", id }),
    },
  };
}

function letPlanCreateChoice(address: string): Choice {
  return {
    title: "Let the plan create it",
    consequence: "If it exists already, the apply fails, writes over it or makes a second one.",
    additions: singleDecision(address, { action: "keep" }),
    isForEnvironment: true,
  };
}

function singleDecision(address: string, decision: Decision): SettingsAdditions {
  return { decisions: { [address]: decision } };
}
