// Builds the questions that `tfmend upgrade` asks about resources that the target provider refuses. An example is a
// Gateway policy with `action = "audit_ssh"`, which v4 took and v5 does not. The user has up to three choices:
// - Hold it: the argument is taken out (`omit` in tfmend.yaml) and added to `ignore_changes`, so the live value stays.
// - Stop managing the object.
// - Do without it: the argument is only taken out.
import { isDeepStrictEqual } from "node:util";
import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { groupBy } from "../base/group-by.js";
import { readErrors } from "../explain/read-errors.js";
import type { Refusal } from "../fix/refusals.js";
import { type Playbook, successorsOf } from "../playbook/playbook.js";
import type { Omission } from "../settings/settings.js";
import { blockAddressOf, formatAddress } from "../state/address.js";
import { type Instance, managedInstances } from "../state/state.js";
import { doWithoutChoice, holdChoice, stopManagingChoices } from "./choices.js";
import { type Choice, type Question, REASON_PLACEHOLDER } from "./question.js";
import { findWorkingChoices, type QuestionContext, testByValidating } from "./try-choices.js";

/**
 * Matches the part of an error from "with ADDRESS, on FILE line N" on, in which Terraform quotes the configuration. The
 * match ends before an explanation that starts with "Attribute", and otherwise at the end of the text.
 */
const QUOTED_CONFIGURATION = / with \S+,? on \S+ line \d+.*?(?= Attribute |$)/;
/**
 * Captures `action` in "Attribute action value must be one of ...", and the argument in errors of similar wording, such
 * as `An argument named "x" is not expected here`. The argument may be a path, such as `rules[0].action`.
 */
const REFUSED_ARGUMENT =
  /\b(?:[Aa]ttribute|argument named|read-only attribute for) "?([a-z_][\w.]*(?:\[[^\]]+\][\w.]*)*)"? (?:value|is not|cannot|must|has to|can only|list|string|set|map)\b/;
/** Captures `on` in `must be one of: ["on" "off"]`. */
const FIRST_VALID_VALUE = /must be one of: \["([^"]+)"/;

/** A `resource` block that Terraform or the provider refuses, with all of its error messages. */
interface RefusedBlock {
  readonly address: string;
  readonly problems: readonly string[];
}

/**
 * Returns the block's address and a short message for each error in Terraform's output that names a managed resource.
 */
export function refusalsInErrors(errors: string): Refusal[] {
  const refusals: Refusal[] = [];
  for (const { address, text } of readErrors(errors)) {
    if (address?.mode !== "managed") continue;
    const problem = text.replace(QUOTED_CONFIGURATION, ".").slice(0, 400);
    refusals.push({ address: formatAddress(blockAddressOf(address)), problem });
  }
  return refusals;
}

/** Returns a question for each refused block, with only the choices that make its configuration valid. */
export async function questionsAboutRefusals(
  refusals: readonly Refusal[],
  context: QuestionContext,
): Promise<Question[]> {
  const { workspace, flags } = context;
  const playbook = await openPlaybook(workspace, flags.playbook);
  const release = await chooseTarget(workspace);
  const instances = managedInstances(await workspace.readPulled(), playbook.pack.source);
  const blocks = [...groupBy(refusals, ({ address }) => address)].map(([address, blockRefusals]): RefusedBlock => ({
    address,
    problems: [...new Set(blockRefusals.map(({ problem }) => problem))],
  }));

  // If tfmend.yaml has these omissions already and the block is still refused, there is no use in offering them again.
  const isInSettings = (omission: Omission): boolean =>
    workspace.environment.omit.some((recorded) => isDeepStrictEqual(omission, recorded));
  const holdCandidates = (block: RefusedBlock): Choice[] =>
    omissionsToTry(block)
      .filter((omissions) => !omissions.every(isInSettings))
      .map((omissions) => {
        // A hold names no index of a list, so `rules[0].action` is held as `rules`.
        const ignore = [...new Set(omissions.map(({ argument }) => argument.replace(/\[\d.*/, "")))];
        return holdChoice({ address: block.address, ignore, reason: REASON_PLACEHOLDER, release }, omissions);
      });
  const stopManagingCandidates = ({ address }: RefusedBlock): Choice[] => {
    // To stop managing an object, the repair must remove its entry, and after the push it is too late for that.
    if (workspace.isPushed) return [];
    return stopManagingChoices(instances.filter((instance) => possibleBlocksOf(instance, playbook).includes(address)));
  };

  context.listener.say("Trying the choices.");
  const holdChoices = await findWorkingChoices(blocks, holdCandidates, testByValidating(context));
  const forgetChoices = await findWorkingChoices(blocks, stopManagingCandidates, testByValidating(context));
  return blocks.map((block): Question => {
    const hold = holdChoices.get(block);
    const choices = [hold, forgetChoices.get(block)].filter((choice) => choice !== undefined);
    // "Do without it" needs no trial of its own, because the hold's trial has shown that the block is valid without
    // these arguments. That is not so if a required argument had to get another value (`instead`).
    const omissions = hold?.additions.omit ?? [];
    const canDoWithout = omissions.length > 0 && omissions.every(({ instead }) => instead === undefined);
    if (canDoWithout) choices.push(doWithoutChoice(omissions));
    return { heading: block.address, problems: block.problems, choices };
  });
}

/**
 * Returns the addresses that an entry's block may have in the configuration: under its old type, or under a successor.
 * For cloudflare_record.www, they are cloudflare_record.www and cloudflare_dns_record.www.
 */
function possibleBlocksOf({ address, type, attributes }: Instance, playbook: Playbook): string[] {
  const successorTypes = successorsOf(playbook.forType(type), attributes).map((successor) => successor.type);
  return [type, ...successorTypes].map((blockType) => formatAddress(blockAddressOf({ ...address, type: blockType })));
}

/**
 * Returns up to two lists of items for `omit`, in the order in which to try them. The first list leaves out each
 * argument that an error names. That fails for a required argument, so the second list sets each argument to the first
 * value that its error names as valid:
 *
 *   [{ address, argument: "action" }]
 *   [{ address, argument: "action", instead: "on" }]
 */
function omissionsToTry({ address, problems }: RefusedBlock): Omission[][] {
  const withValidValues: Omission[] = [];
  for (const problem of problems) {
    const argument = REFUSED_ARGUMENT.exec(problem)?.[1];
    if (argument === undefined) continue;
    withValidValues.push({ address, argument, instead: FIRST_VALID_VALUE.exec(problem)?.[1] });
  }
  if (withValidValues.length === 0) return [];
  const leftOut = withValidValues.map(({ argument }) => ({ address, argument }));
  const hasValidValue = withValidValues.some(({ instead }) => instead !== undefined);
  return hasValidValue ? [leftOut, withValidValues] : [leftOut];
}
