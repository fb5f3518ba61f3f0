// The check "backend" of `tfmend doctor`. It shows which backend the folder is initialised for, such as "s3 (bucket
// acme-test, key edge.tfstate)". It warns if that backend does not lock the state, or is HCP Terraform, whose stored
// variables are not available on this machine.
import { HCP_VARIABLES_HELP, HCP_VARIABLES_WARNING } from "../backend/hcp-terraform.js";
import { describeBackend, isHcpTerraform, readInitialisedBackend } from "../backend/initialised-backend.js";
import type { Check } from "../base/check.js";
import type { Workspace } from "../workspace/workspace.js";

/** Returns one check, or none if the state is local or the backend is not known. */
export function checkBackend(workspace: Workspace): Check[] {
  const name = "backend";
  const backend = readInitialisedBackend(workspace);
  if (!backend) return [];
  const message = `This folder is initialised for ${describeBackend(backend)}.`;
  if (isHcpTerraform(backend))
    return [{ name, status: "warning", message: `${message} ${HCP_VARIABLES_WARNING}`, help: HCP_VARIABLES_HELP }];
  if (backend.locks) return [{ name, status: "ok", message }];
  return [
    {
      name,
      status: "warning",
      message: `${message} It has no locking, so another run's write during the push could be lost.`,
      help: "Turn locking on, or stop every other run before you push.",
    },
  ];
}
