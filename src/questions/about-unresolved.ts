// An address is unresolved if `tfmend plan` has no step for it, as when no lookup found its import ID. The repair
// cannot run until the user has decided. This file builds the questions that `tfmend upgrade` then asks. Each answer
// becomes a line under `decisions` in tfmend.yaml, such as `TYPE.NAME: { action: reimport, id: ZONE/RECORD }`.
import { Repair } from "../repair/repair.js";
import type { Decision } from "../settings/settings.js";
import { blockAddressOf, formatAddress } from "../state/address.js";
import type { Instance, State } from "../state/state.js";
import { stopManagingChoices } from "./choices.js";
import type { Choice, Question, SettingsAdditions } from "./question.js";

/**
 * Returns a question for each unresolved address. The first choice is always to give the import ID. If the state has an
 * entry at the address, the second choice is to stop managing it. Otherwise the address is one that Terraform plans to
 * create, and the second choice is to let that happen.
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
    // "IMPORT_ID" is a placeholder. `followUp` asks the user for the real ID, which differs between environments.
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
    // For an address that is not in the state, `keep` means that nothing is imported.
    additions: singleDecision(address, { action: "keep" }),
    isForEnvironment: true,
  };
}

function singleDecision(address: string, decision: Decision): SettingsAdditions {
  return { decisions: { [address]: decision } };
}
