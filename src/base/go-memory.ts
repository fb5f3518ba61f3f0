import { totalmem } from "node:os";

/**
 * Returns the environment variables that tune Go's garbage collector in Terraform and its providers.
 *
 * With Go's defaults, a third of a plan's processor time goes into collecting garbage. These settings collect less
 * often, and let each process use up to a third of the machine's memory. If the user has set either variable, the
 * user's values are returned.
 *
 *   with 12 GiB of memory  ->  { GOGC: "400", GOMEMLIMIT: "4096MiB" }
 */
export function goMemorySettings(env: NodeJS.ProcessEnv = process.env): Record<string, string | undefined> {
  const { GOGC, GOMEMLIMIT } = env;
  if (GOGC || GOMEMLIMIT) return { GOGC, GOMEMLIMIT };
  // `constrainedMemory` is the limit of a container. It is 0 or undefined if there is no limit.
  const availableBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return { GOGC: "400", GOMEMLIMIT: `${Math.floor(availableBytes / 3 / 2 ** 20)}MiB` };
}
