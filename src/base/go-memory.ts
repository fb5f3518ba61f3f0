import { totalmem } from "node:os";

/**
 * Variables for Terraform and its providers. With Go's defaults, a third of a plan's processor time goes into collecting
 * garbage. These trade memory for it, up to a third of the machine's for each process. The user's own settings win.
 */
export function goMemorySettings(env: NodeJS.ProcessEnv = process.env): Record<string, string | undefined> {
  const { GOGC, GOMEMLIMIT } = env;
  if (GOGC || GOMEMLIMIT) return { GOGC, GOMEMLIMIT };
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return { GOGC: "400", GOMEMLIMIT: `${Math.floor(bytes / 3 / 2 ** 20)}MiB` };
}
