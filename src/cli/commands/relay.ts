// `tfmend relay -- terraform plan` runs a command with read-only access to the provider's API. It starts the relay, a
// local proxy that passes only GET requests and keeps to the rate limit, and points the provider at the relay through
// an environment variable.
import { constants } from "node:os";
import { openPlaybook } from "../../analysis/open-inputs.js";
import { UserError } from "../../base/user-error.js";
import { findBypasses } from "../../relay/find-bypass.js";
import { RelayLog } from "../../relay/relay-log.js";
import { startRelay } from "../../relay/relay.js";
import { runCommand } from "../../relay/run-command.js";
import { loadSettings } from "../../settings/load-settings.js";
import { choosePack } from "../choose-pack.js";
import { say, warn } from "../terminal/output.js";

/** Runs a command behind the relay, and returns that command's exit code. */
export async function relay([program = "", ...args]: readonly string[]): Promise<number> {
  const { pack, settings } = choosePack(await loadSettings("."));
  // `service` is the client for the provider's API. tfmend has one only for Cloudflare.
  const { service } = pack;
  if (!service) {
    throw new UserError("no-relay", `tfmend has no relay for ${pack.name}, so nothing was run.`, {
      help: "Run the command by itself.",
    });
  }
  // A `provider` block that sets its own API address, as with `base_url`, goes around the relay.
  for (const warning of await findBypasses(rootModuleOf(args), pack)) warn(warning);

  const playbook = await openPlaybook({ pack, root: ".", settings });
  const log = new RelayLog(pack.name, say);
  const server = await startRelay({
    service,
    openPlaybook: () => Promise.resolve(playbook),
    onEvent: (event) => {
      log.record(event);
    },
  });
  const exit = await runCommand(program, args, server.env).finally(() => {
    server.close();
  });
  for (const refusal of log.refusals) warn(refusal);
  if (log.unanswered !== undefined) warn(log.unanswered);

  if ("exitCode" in exit) return exit.exitCode;
  // A signal has ended the command. Ending with the same signal tells a calling shell what happened. Node.js survives a
  // few signals, such as SIGPIPE, and for those the exit code is 128 plus the signal's number, as in a shell. SIGUSR1
  // is not sent, because it would start the debugger of Node.js.
  if (exit.signal !== "SIGUSR1") process.kill(process.pid, exit.signal);
  return 128 + constants.signals[exit.signal];
}

/** Returns the folder that `-chdir=DIR` names among Terraform's arguments, or else the current folder. */
function rootModuleOf(args: readonly string[]): string {
  return args.map((arg) => /^-chdir=(.+)/s.exec(arg)?.[1]).find(Boolean) ?? ".";
}
