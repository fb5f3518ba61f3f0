import { HCP_VARIABLES_HELP, HCP_VARIABLES_WARNING } from "../backend/hcp-terraform.js";
import { describeBackend, isHcpTerraform, readInitialisedBackend } from "../backend/initialised-backend.js";
import type { Check } from "../base/check.js";
import type { Workspace } from "../workspace/workspace.js";

/** Checks the backend that the folder is initialised for, and whether it locks. A local state gets no check. */
export function checkBackend(workspace: Workspace): Check[] {
  const name = "backend";
  const stub = readInitialisedBackend(workspace);
  if (!stub) return [];
  const message = `This folder is initialised for ${describeBackend(stub)}.`;
  if (isHcpTerraform(stub))
    return [{ name, status: "warning", message: `${message} ${HCP_VARIABLES_WARNING}`, help: HCP_VARIABLES_HELP }];
  if (stub.locks) return [{ name, status: "ok", message }];
  return [
    {
      name,
      status: "warning",
      message: `${message} It has no locking, so another run's write during the push could be lost.`,
      help: "Turn locking on, or stop every other run before you push.",
    },
  ];
}
