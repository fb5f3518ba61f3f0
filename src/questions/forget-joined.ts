// The old release kept some secrets in resources of their own, and the new one keeps them in a list of their parent.
// Once the configuration has them there, nothing is left to decide: `verify` blocks a list that lacks one, or has
// another value for it.
import { findDecision } from "../analysis/find-decision.js";
import { openPlaybook } from "../analysis/open-inputs.js";
import { atMost, listed } from "../base/text/words.js";
import { declaredResource } from "../configuration/follow-moves.js";
import { readConfiguration } from "../configuration/read-configuration.js";
import type { Listener } from "../flow/listener.js";
import { parentFinder } from "../playbook/inline.js";
import type { Playbook } from "../playbook/playbook.js";
import { blockOf, formatAddress } from "../state/address.js";
import type { Instance, State } from "../state/state.js";
import { type Place, Workspace } from "../workspace/workspace.js";
import { recordEntries } from "./record-entries.js";

/** The undecided entries of such secrets whose parents are in the same state. */
export function joiningEntries(state: State, { environment }: Place, playbook: Playbook): Instance[] {
  const parentOf = parentFinder(state.instances, playbook);
  return state.instances.filter((instance) => {
    const logic = playbook.pack.logic.joins[playbook.forType(instance.type).removed?.joins ?? ""];
    return logic && parentOf(instance, logic) && !findDecision(environment.decisions, instance.address);
  });
}

/** Records `forget` for each of those that the configuration no longer declares. */
export async function forgetJoined(workspace: Workspace, { say }: Listener): Promise<void> {
  const joining = joiningEntries(await workspace.readPulled(), workspace, await openPlaybook(workspace, undefined));
  if (joining.length === 0) return;
  const configuration = await readConfiguration(workspace.root);
  const joined = joining.filter(({ address }) => !declaredResource(configuration, address));
  if (joined.length === 0) return;
  const decision = { action: "forget", reason: "its parent holds it now" } as const;
  const decisions = Object.fromEntries(joined.map(({ address }) => [formatAddress(blockOf(address)), decision]));
  await recordEntries(workspace, { decisions }, true);
  say(
    `${listed(atMost(Object.keys(decisions), 5))} lives on in its parent, so the repair removes its entry. tfmend.yaml says so.`,
  );
}
