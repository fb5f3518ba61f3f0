import { join } from "node:path";
import { UserError } from "../../base/user-error.js";
import { approve as record, runnableRepair } from "../../workspace/approval.js";
import { stageOf } from "../../workspace/stage.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { EnvOptions } from "../options.js";
import { confirmEnvironment } from "../prompts.js";
import { repairText } from "../report/repair-text.js";
import { nextLine, print } from "../terminal.js";
import { withWorkspace } from "../with-workspace.js";

export function approve(options: EnvOptions & { digest?: string }): Promise<ExitCode> {
  return withWorkspace("approve", options, async (workspace) => {
    const { name } = workspace.environment;
    const found = await runnableRepair(workspace);
    const review = join(workspace.repairFolder, "REVIEW.md");
    if (options.digest !== undefined && options.digest.trim().toLowerCase() !== found.digest) {
      throw new UserError(
        "wrong-digest",
        "That is not the digest of the planned repair, so it is not the one that you reviewed.",
        {
          help: `Read ${review}, and give its whole digest.`,
        },
      );
    }
    print(repairText(found, { folder: workspace.repairFolder, everyDanger: true }), "");
    if (options.digest === undefined)
      await confirmEnvironment(name, "approve", undefined, `--digest with the digest in ${review}`);
    await record(workspace, found);
    print(
      `Approved for ${name} by ${workspace.round.approval?.by ?? ""}.`,
      "",
      nextLine((await stageOf(workspace)).next),
    );
    return Exit.fine;
  });
}
