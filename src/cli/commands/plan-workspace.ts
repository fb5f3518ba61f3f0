import { rm } from "node:fs/promises";
import { join } from "node:path";
import { UserError } from "../../base/user-error.js";
import { listed } from "../../base/words.js";
import { hiddenTexts } from "../../playbook/secrets.js";
import { type RepairFiles, writeRepair } from "../../repair/repair-files.js";
import { refusedMoves } from "../../terraform/cli-release.js";
import { writeEntryScript } from "../../workspace/entry-script.js";
import { rehearse } from "../../workspace/rehearse.js";
import { refuseIfPushed } from "../../workspace/run.js";
import { spareUpdates } from "../../workspace/spare-updates.js";
import { tryImports } from "../../workspace/try-imports.js";
import type { Workspace } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { PlanOptions } from "../options.js";
import { repairText } from "../report/repair-text.js";
import { print, say, warn } from "../terminal.js";
import { SETTLE, withPlanner } from "../with-planner.js";
import { withWorkspace } from "../with-workspace.js";

export function planWorkspace(options: PlanOptions): Promise<ExitCode> {
  return withWorkspace("plan", options, async (workspace) => {
    refuseIfPushed(workspace);
    const { result, obstacle } = await planAndRehearse(workspace, options);
    await rm(workspace.repairFolder, { recursive: true, force: true });
    await writeRepair(workspace.repairFolder, result);
    if (options.out !== undefined) await writeRepair(options.out, result);
    await workspace.update({ provider: workspace.pack.source, isPlanUnfinished: obstacle !== undefined });
    await writeEntryScript(workspace);

    const review = `read ${join(workspace.repairFolder, "REVIEW.md")}`;
    const next =
      obstacle ?? (options.emit === "blocks" ? `${review}.` : `${review}, then\n      ${workspace.command("approve")}`);
    print(repairText(result, { folder: workspace.repairFolder, next, verbose: options.verbose }));
    return obstacle ? Exit.needsUser : Exit.fine;
  });
}

async function planAndRehearse(
  workspace: Workspace,
  options: PlanOptions,
): Promise<{ result: RepairFiles; obstacle?: string }> {
  const state = await workspace.readPulled();
  const runner = { ...workspace.environment.runner, workspace: workspace.round.pulled.workspace };
  const rehearses = options.rehearse && !options.offline && options.emit !== "blocks";
  return withPlanner(
    {
      state,
      place: workspace,
      runner,
      options,
      readsConfiguration: true,
      tryImports: rehearses ? (...found) => tryImports(workspace, state, ...found) : undefined,
    },
    async ({ inputs, analysis, build }) => {
      const draft = await build(undefined);
      if (draft.repair.unresolved.length) return { result: draft, obstacle: SETTLE };
      const refused = refusedMoves(inputs.cli, inputs.configuration);
      if (refused.length) {
        const obstacle = `delete the \`moved\` blocks at ${listed(refused)}, then plan again. This Terraform refuses a block between two types, and a conversion needs none.`;
        return { result: draft, obstacle };
      }
      if (!rehearses) {
        warn(
          "The repair was not rehearsed, so it has no imports for what a plan would create again, such as zone settings.",
        );
        return { result: draft };
      }
      // Beside the user's own block, the new ones are a cycle, and no plan can be made.
      if (draft.repair.movedBlocks.some(({ replaces }) => replaces)) {
        return {
          result: draft,
          obstacle: "make those changes to the configuration, then plan again, so that the repair can be rehearsed.",
        };
      }

      say("Rehearsing the repair on a scratch copy.");
      const plan = await rehearse(workspace, draft, {
        secrets: hiddenTexts(state.instances, inputs.playbook),
        say,
      }).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        warn(`The rehearsal failed, so the repair may lack imports. ${error.message}\nhelp: ${error.help}`);
      });
      if (!plan) return { result: draft, obstacle: "mend what stopped the rehearsal, then plan again." };
      const result = await build(
        plan,
        await spareUpdates(analysis, plan, { root: workspace.root, state, inputs, warn }),
      );
      return result.repair.unresolved.length ? { result, obstacle: SETTLE } : { result };
    },
  );
}
