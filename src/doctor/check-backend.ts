import { describeBackend, isHosted, readBackendStub } from "../backend/backend-stub.js";
import { HOSTED_VARIABLES, HOSTED_VARIABLES_HELP } from "../backend/hosted.js";
import type { Check } from "../base/check.js";
import type { Workspace } from "../workspace/workspace.js";

/** Checks the backend that the folder is initialised for, and whether it locks. A local state gets no check. */
export function checkBackend(workspace: Workspace): Check[] {
  const name = "backend";
  const stub = readBackendStub(workspace);
  if (!stub) return [];
  const message = `This folder is initialised for ${describeBackend(stub)}.`;
  if (isHosted(stub))
    return [{ name, status: "warning", message: `${message} ${HOSTED_VARIABLES}`, help: HOSTED_VARIABLES_HELP }];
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
