import { reset as clear } from "../../workspace/reset.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { wrap } from "../layout.js";
import type { EnvOptions } from "../options.js";
import { print } from "../terminal.js";
import { withWorkspace } from "../with-workspace.js";

export function reset(options: EnvOptions & { deleteBackups?: boolean }): Promise<ExitCode> {
  return withWorkspace("reset", options, async (workspace) => {
    const kept = await clear(workspace, options.deleteBackups ?? false);
    const backups = kept.map((path) =>
      wrap(`Kept ${path}, the only backup of what was pushed over. It holds secrets; --delete-backups deletes it.`),
    );
    print(`The temporary files of ${workspace.environment.name} are gone.`, ...backups);
    return Exit.fine;
  });
}
