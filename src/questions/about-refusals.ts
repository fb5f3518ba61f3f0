import { isDeepStrictEqual } from "node:util";
import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { groupBy } from "../base/group-by.js";
import { readErrors } from "../explain/read-errors.js";
import type { Refusal } from "../fix/refusals.js";
import { successorsOf } from "../playbook/playbook.js";
import type { Omission } from "../settings/settings.js";
import { blockOf, formatAddress } from "../state/address.js";
import { type Instance, managedInstances } from "../state/state.js";
import { doWithoutChoice, holdChoice, stopManagingChoices } from "./choices.js";
import { type Choice, type Question, WHY } from "./question.js";
import { byValidating, firstThatWorks, type Trying } from "./try-choices.js";

/** A resource that Terraform or the provider refuses, with all that is said of it. */
interface RefusedBlock {
  readonly address: string;
  readonly problems: readonly string[];
}

/** The resources that Terraform's errors name. */
export function refusalsIn(errors: string): Refusal[] {
  return readErrors(errors).flatMap(({ address, text }) => {
    // The lines of the configuration that an error quotes come before its last sentences.
    const problem = text.replace(/ with \S+,? on \S+ line \d+.*?(?= Attribute |$)/, ".").slice(0, 400);
    return address?.mode === "managed" ? [{ address: formatAddress(blockOf(address)), problem }] : [];
  });
}

/** A question for each resource that the new release does not take, with only the choices that make the configuration valid. */
export async function questionsAboutRefusals(refusals: readonly Refusal[], trying: Trying): Promise<Question[]> {
  const { workspace } = trying;
  const playbook = await openPlaybook(workspace, trying.choices.playbook);
  const release = await chooseTarget(workspace);
  const stored = managedInstances(await workspace.readPulled(), playbook.pack.source);
  const blocks = [...groupBy(refusals, ({ address }) => address)].map(([address, own]) => ({
    address,
    problems: [...new Set(own.map(({ problem }) => problem))],
  }));
  const untried = (block: RefusedBlock): Omission[][] =>
    omissionsFor(block).filter(
      (omit) => !omit.every((one) => workspace.environment.omit.some((other) => isDeepStrictEqual(one, other))),
    );

  const holding = (block: RefusedBlock): Choice[] =>
    untried(block).map((omit) => {
      const ignore = [...new Set(omit.map(({ argument }) => argument.replace(/\[\d.*/, "")))];
      return holdChoice({ address: block.address, ignore, reason: WHY, release }, omit);
    });
  const forgetting = ({ address }: RefusedBlock): Choice[] => {
    const namesOf = ({ address: own, type, attributes }: Instance): string[] =>
      [type, ...successorsOf(playbook.forType(type), attributes).map((one) => one.type)].map((one) =>
        formatAddress(blockOf({ ...own, type: one })),
      );
    return workspace.isPushed
      ? []
      : stopManagingChoices(stored.filter((instance) => namesOf(instance).includes(address)));
  };

  trying.listener.say("Trying the ways on.");
  const held = await firstThatWorks(blocks, holding, byValidating(trying));
  const forgotten = await firstThatWorks(blocks, forgetting, byValidating(trying));
  return blocks.map((block) => {
    const omit = held.get(block)?.entries.omit ?? [];
    const canDoWithout = omit.length > 0 && omit.every(({ instead }) => instead === undefined);
    const choices = [held.get(block), forgotten.get(block), canDoWithout ? doWithoutChoice(omit) : undefined];
    return { subject: block.address, problems: block.problems, choices: choices.filter((one) => one !== undefined) };
  });
}

/** First without each argument that an error names, and then with a value for it that the error lists as valid. */
function omissionsFor({ address, problems }: RefusedBlock): Omission[][] {
  const named = problems.flatMap((problem) => {
    const argument =
      /\b(?:[Aa]ttribute|argument named|read-only attribute for) "?([a-z_][\w.]*(?:\[[^\]]+\][\w.]*)*)"? (?:value|is not|cannot|must|has to|can only|list|string|set|map)\b/.exec(
        problem,
      )?.[1];
    const instead = /must be one of: \["([^"]+)"/.exec(problem)?.[1];
    return argument === undefined ? [] : [{ address, argument, instead }];
  });
  if (named.length === 0) return [];
  const without = named.map(({ argument }) => ({ address, argument }));
  return named.some(({ instead }) => instead !== undefined) ? [without, named] : [without];
}
