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

export async function relay([program = "", ...args]: readonly string[]): Promise<number> {
  const { pack, settings } = choosePack(await loadSettings("."));
  const { service } = pack;
  if (!service) {
    throw new UserError("no-relay", `tfmend has no relay for ${pack.name}, so nothing was run.`, {
      help: "Run the command by itself.",
    });
  }
  const root = args.map((word) => /^-chdir=(.+)/s.exec(word)?.[1]).find(Boolean) ?? ".";
  for (const warning of await findBypasses(root, pack)) warn(warning);

  const playbook = await openPlaybook({ pack, root: ".", settings });
  const log = new RelayLog(pack.name, say);
  const server = await startRelay({
    service,
    openPlaybook: () => Promise.resolve(playbook),
    onEvent: (event) => {
      log.note(event);
    },
  });
  const ending = await runCommand(program, args, server.env).finally(() => {
    server.close();
  });
  for (const message of [...log.refusals, log.unanswered ?? []].flat()) warn(message);

  if ("exitCode" in ending) return ending.exitCode;
  // Dying of the same signal tells a calling shell what happened. Node.js survives a few, such as SIGPIPE.
  if (ending.signal !== "SIGUSR1") process.kill(process.pid, ending.signal);
  return 128 + constants.signals[ending.signal];
}
