import type { Pack } from "../../playbook/pack.js";
import { majorOf } from "../../provider/versions.js";
import { applyCommands } from "../../workspace/apply-commands.js";
import { writeEntryScript } from "../../workspace/entry-script.js";
import { listDifference, push as pushCopy, type Writing } from "../../workspace/push.js";
import { rollback as restore } from "../../workspace/rollback.js";
import type { Workspace } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { wrap } from "../layout.js";
import type { ConfirmOptions } from "../options.js";
import { confirmEnvironment } from "../prompts.js";
import { nextLine, paint, print, warn } from "../terminal.js";
import { secretsIn, withWorkspace } from "../with-workspace.js";

/** What to call the two sides of the upgrade. */
function sidesOf({ releases }: Pack): { from: string; to: string } {
  if (!releases) return { from: "pre-upgrade", to: "new" };
  const major = majorOf(releases.previous);
  return { from: `v${major}`, to: `v${major + 1}` };
}

export function push(options: ConfirmOptions): Promise<ExitCode> {
  return withWorkspace("push", options, async (workspace) => {
    const { name } = workspace.environment;
    const isUnderReview = workspace.round.verification?.verdict === "review";
    const note = isUnderReview
      ? `The verification left changes to review: see \`${workspace.command("verify")}\`.\n`
      : "";
    const { from, to } = sidesOf(workspace.pack);
    const freeze = `Freeze every other Terraform run on this state until the ${to} configuration is merged. A ${from} apply over the pushed state would create the forgotten objects again.`;
    const { serial } = await pushCopy(workspace, options.override, await writing(workspace, "push", options, note));
    print(
      wrap(
        `Pushed to ${name} and read back, at serial ${serial}. \`${workspace.command("rollback")}\` undoes it until the next apply.`,
      ),
      paint.yellow(wrap(freeze)),
      "",
      nextLine(
        [
          `merge the ${to} configuration, apply it, and verify:`,
          ...applyCommands(workspace),
          workspace.command("verify"),
        ].join("\n      "),
      ),
    );
    return Exit.fine;
  });
}

export function rollback(options: ConfirmOptions): Promise<ExitCode> {
  return withWorkspace("rollback", options, async (workspace) => {
    const { serial } = await restore(workspace, await writing(workspace, "roll back", options, ""));
    await writeEntryScript(workspace);
    print(
      wrap(
        `The backend of ${workspace.environment.name} holds the pulled state again, at serial ${serial}. Use it with the old configuration and provider.`,
      ),
      "",
      nextLine(`to try again, start with\n      ${workspace.command("pull")}`),
    );
    return Exit.fine;
  });
}

async function writing(
  workspace: Workspace,
  verb: string,
  { confirm }: ConfirmOptions,
  note: string,
): Promise<Writing> {
  const { name } = workspace.environment;
  return {
    secrets: await secretsIn(workspace),
    warn,
    confirm: async (difference) => {
      const { removed, changed, added } = difference;
      const counts = `${removed.length} removed, ${changed.length} changed, ${added.length} added`;
      print(
        `${paint.bold(`In the backend of ${name}, these entries change (${counts}):`)}${listDifference(difference, 40) || " none"}`,
        note,
      );
      await confirmEnvironment(name, verb, confirm, `--confirm ${name}`);
    },
  };
}
