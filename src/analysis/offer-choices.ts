// The choices that `tfmend upgrade` offers for a state entry whose action is `manual`, because no repair is safe. The
// choice that the user picks is written to tfmend.yaml as a decision. For example, if removing an entry would lose a
// secret, the choices are "Remove it and import it again" and "Stop managing it".
//
// An `InstanceCase` is all that the analysis knows of the entry. Its `destinations` are its addresses under the target
// provider, and its `answer` is the result of asking that provider to read the entry.
import { attributeNames } from "../rules/advice.js";
import type { InstanceCase } from "../rules/case.js";
import type { Decision } from "../settings/settings.js";
import type { InstanceResult } from "./analysis.js";

/** One decision that the user can make for a `manual` entry. */
export interface DecisionChoice {
  readonly action: Decision["action"];
  readonly title: string;
  /** Sentences on what the choice does, and on what is lost by it. */
  readonly consequence: string;
  /** The key of the decision that the user is asked to type in: the new address, or the import ID. */
  readonly needs?: "to" | "id";
  /** The type that takes over the content of a retired product, such as `cloudflare_ruleset`. */
  readonly into?: string | undefined;
}

/**
 * Returns the choices that could resolve a `manual` entry, the least harmful first. They depend on which rules blocked
 * the entry's repair. `hasLookups` says whether tfmend can find import IDs through this provider's API.
 */
export function offerChoices({ case: instanceCase, findings }: InstanceResult, hasLookups: boolean): DecisionChoice[] {
  const blockingRules = new Set(findings.filter(({ blocks }) => blocks).map(({ rule }) => rule));
  // A wrong `moved` block must be corrected in the configuration. No decision makes up for it.
  if (blockingRules.has("conflicting-move")) return [];
  if (blockingRules.has("retired-product")) return [manageReplacementChoice(instanceCase), forgetChoice(instanceCase)];

  const isAddressTaken = blockingRules.has("destination-taken");
  const canAcceptRisk = blockingRules.has("silent-loss") || blockingRules.has("known-fault");
  const canImport = !blockingRules.has("no-import") && !isAddressTaken;
  const choices = [
    isAddressTaken ? otherAddressChoice(instanceCase) : undefined,
    canAcceptRisk ? acceptRiskChoice(instanceCase) : undefined,
    canImport ? reimportChoice(instanceCase, hasLookups) : undefined,
    forgetChoice(instanceCase),
  ];
  return choices.filter((choice) => choice !== undefined);
}

function manageReplacementChoice({ typePlaybook }: InstanceCase): DecisionChoice {
  const into = typePlaybook.retired?.into;
  return {
    action: "forget",
    into,
    title: `Manage the ${into ?? "resource"} that holds it now`,
    consequence: "Nothing live changes. That resource takes the block's place, and is imported.",
  };
}

function otherAddressChoice({ route }: InstanceCase): DecisionChoice {
  return {
    // `route` is the action that the entry would have had if its address were free.
    action: route === "reimport" ? "reimport" : "move",
    title: "Give it another address",
    consequence: "Both entries stay managed. The configuration must declare the address that you give.",
    needs: "to",
  };
}

/** Returns the choice to go on with the unchanged entry, or undefined if the provider refuses that entry. */
function acceptRiskChoice({ instance, destinations: [destination], answer }: InstanceCase): DecisionChoice | undefined {
  if (!destination || !answer?.ok) return undefined;
  const lostNames = attributeNames(answer.lost.map(({ path }) => path));
  const consequence = lostNames
    ? `The state loses ${lostNames}.`
    : "The fault of this release may then stop every plan.";
  return destination.address.type === instance.type
    ? { action: "keep", title: "Keep it as it is", consequence }
    : { action: "move", title: "Move it as it is", consequence };
}

/** Returns the choice to import the live object again, or undefined if its type cannot be imported. */
function reimportChoice(instanceCase: InstanceCase, hasLookups: boolean): DecisionChoice | undefined {
  const [destination] = instanceCase.destinations;
  const consequence = `The live object stays.${describeRemovalLosses(instanceCase)}`;
  // The target provider has no type for the entry, so the user must name an address of a type that it has.
  if (!destination?.schema) {
    return { action: "reimport", title: "Import it as another resource", consequence, needs: "to" };
  }
  if ("impossible" in destination.import) return undefined;
  const choice: DecisionChoice = { action: "reimport", title: "Remove it and import it again", consequence };
  return hasLookups ? choice : { ...choice, needs: "id" };
}

function forgetChoice(instanceCase: InstanceCase): DecisionChoice {
  return {
    action: "forget",
    title: "Stop managing it",
    consequence: `The live object stays, and Terraform no longer knows it. \`tfmend fix\` takes its block out of the configuration.${describeRemovalLosses(instanceCase)}`,
  };
}

/** Returns sentences, each with a space in front, on what is lost if the entry is removed from the state. */
function describeRemovalLosses({ secrets, instance }: InstanceCase): string {
  const secret = secrets.length ? ` The state loses the secret in ${attributeNames(secrets)}.` : "";
  const deposed = instance.deposed.length ? " Its deposed object stays live, with nothing to track it." : "";
  return secret + deposed;
}
