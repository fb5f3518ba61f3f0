import { openPlaybook } from "../analysis/open-inputs.js";
import { textsToMask } from "../playbook/secrets.js";
import type { Workspace } from "../workspace/workspace.js";

/**
 * Returns the secret values in the pulled state, such as a Worker's `secret_text`, so that they can be masked in the
 * output of Terraform and of the repair's scripts.
 */
export async function readPulledSecrets(workspace: Workspace): Promise<string[]> {
  const pulled = await workspace.readPulled();
  return textsToMask(pulled.instances, await openPlaybook(workspace));
}
