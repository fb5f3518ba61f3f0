import { openPlaybook } from "../analysis/open-inputs.js";
import { hiddenTexts } from "../playbook/secrets.js";
import type { Workspace } from "../workspace/workspace.js";

/** What to mask in Terraform's output. */
export async function secretsIn(workspace: Workspace): Promise<string[]> {
  return hiddenTexts((await workspace.readPulled()).instances, await openPlaybook(workspace));
}
