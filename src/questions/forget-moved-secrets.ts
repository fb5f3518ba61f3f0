// The old provider kept some secrets in resources of their own. The target provider keeps them in a list inside another
// resource, their parent: a cloudflare_worker_secret becomes a binding of its cloudflare_workers_script. Once `fix` has
// moved such a secret in the configuration, `upgrade` adds this to tfmend.yaml without asking:
//
//   decisions:
//     cloudflare_worker_secret.key: { action: forget, reason: its parent holds it now }
//
// The repair then removes the secret's state entry. That is safe, because `verify` blocks a parent whose list lacks one
// of the secrets, or has another value for it.
import { findDecision } from "../analysis/find-decision.js";
import { openPlaybook } from "../analysis/open-inputs.js";
import { formatList, truncateList } from "../base/text/words.js";
import { declaredResource } from "../configuration/follow-moves.js";
import { readConfiguration } from "../configuration/read-configuration.js";
import type { Listener } from "../flow/listener.js";
import { parentFinder } from "../playbook/inlined-children.js";
import type { Playbook } from "../playbook/playbook.js";
import { blockAddressOf, formatAddress } from "../state/address.js";
import type { Instance, State } from "../state/state.js";
import { type Project, Workspace } from "../workspace/workspace.js";
import { recordAdditions } from "./record-additions.js";

/** Returns the undecided state entries of secrets that move into a parent, if that parent is in the same state. */
export function findSecretsMovingToParent(state: State, { environment }: Project, playbook: Playbook): Instance[] {
  const parentOf = parentFinder(state.instances, playbook);
  return state.instances.filter((instance) => {
    // The playbook of such a type has a line such as `joins: worker-secret`. That names code in the provider's pack
    // which knows how to find the parent. For any other type, "" finds no code.
    const logicName = playbook.forType(instance.type).removed?.joins ?? "";
    const joinLogic = playbook.pack.logic.joins[logicName];
    return joinLogic && parentOf(instance, joinLogic) && !findDecision(environment.decisions, instance.address);
  });
}

/** Adds the decision `forget` to tfmend.yaml for each secret that moves into a parent, once its own block is gone. */
export async function forgetMovedSecrets(workspace: Workspace, { say }: Listener): Promise<void> {
  const secrets = findSecretsMovingToParent(await workspace.readPulled(), workspace, await openPlaybook(workspace));
  if (secrets.length === 0) return;
  const configuration = await readConfiguration(workspace.root);
  const movedSecrets = secrets.filter(({ address }) => !declaredResource(configuration, address));
  if (movedSecrets.length === 0) return;
  const decision = { action: "forget", reason: "its parent holds it now" } as const;
  const decisions = Object.fromEntries(
    movedSecrets.map(({ address }) => [formatAddress(blockAddressOf(address)), decision]),
  );
  // Another environment's state may lack the parent, so the decisions go under this environment only.
  const isForEnvironment = true;
  await recordAdditions(workspace, { decisions }, isForEnvironment);
  const addresses = formatList(truncateList(Object.keys(decisions), 5));
  say(`${addresses} lives on in its parent, so the repair removes its entry. tfmend.yaml says so.`);
}
