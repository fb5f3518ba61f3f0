import { rm } from "node:fs/promises";
import { listed } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { PlanFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { RehearsalFailed, rehearse } from "../local-copy/rehearse.js";
import { spareUpdates } from "../local-copy/spare-updates.js";
import { tryImports } from "../local-copy/try-imports.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { type RepairFiles, writeRepair } from "../repair/repair-files.js";
import { refusedMoves } from "../terraform/cli-release.js";
import { writeEntryScript } from "../workspace/entry-script.js";
import { hashDecisions } from "../workspace/inputs-hash.js";
import type { Workspace } from "../workspace/workspace.js";
import { withPlanner } from "./planner.js";

export interface Planned {
  readonly result: RepairFiles;
  /** What stopped the rehearsal, as what the user does about it. */
  readonly obstacle?: string;
  /** Terraform's words, where its plan failed. */
  readonly errors?: string;
}

/** Writes the workspace's repair, after a rehearsal on a scratch copy. */
export async function planWorkspace(workspace: Workspace, choices: PlanFlags, listener: Listener): Promise<Planned> {
  workspace.refuseIfPushed();
  const planned = await planAndRehearse(workspace, choices, listener);
  await rm(workspace.repairFolder, { recursive: true, force: true });
  await writeRepair(workspace.repairFolder, planned.result);
  if (choices.out !== undefined) await writeRepair(choices.out, planned.result);
  const { obstacle } = planned;
  await workspace.update({
    provider: workspace.pack.source,
    isPlanUnfinished: obstacle !== undefined,
    obstacle,
    decided: hashDecisions(workspace),
  });
  await writeEntryScript(workspace);
  return planned;
}

async function planAndRehearse(workspace: Workspace, options: PlanFlags, listener: Listener): Promise<Planned> {
  const { say, warn } = listener;
  const state = await workspace.readPulled();
  const runner = { ...workspace.environment.runner, workspace: workspace.progress.pulled.workspace };
  const rehearses = options.rehearse && !options.offline && options.emit !== "blocks";
  return withPlanner(
    {
      state,
      place: workspace,
      runner,
      options,
      listener,
      readsConfiguration: true,
      tryImports: rehearses ? (...found) => tryImports(workspace, state, ...found, say) : undefined,
    },
    async ({ inputs, analysis, build }) => {
      const draft = await build(undefined);
      if (draft.repair.unresolved.length) return { result: draft };
      const refused = refusedMoves(inputs.cli, inputs.configuration);
      if (refused.length) {
        const obstacle = `delete the \`moved\` blocks at ${listed(refused)}, which this Terraform refuses and a conversion does not need`;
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
          obstacle: "make those changes to the `moved` blocks, so that the repair can be rehearsed",
        };
      }

      say("Rehearsing the repair on a scratch copy.");
      let errors = "";
      const plan = await rehearse(workspace, draft, {
        secrets: hiddenTexts(state.instances, inputs.playbook),
        say,
      }).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        errors = error instanceof RehearsalFailed ? error.output : "";
        warn(`The rehearsal failed, so the repair may lack imports. ${error.message}\nhelp: ${error.help}`);
      });
      if (!plan) return { result: draft, obstacle: "mend what stopped the rehearsal", errors };
      return {
        result: await build(plan, await spareUpdates(analysis, plan, { root: workspace.root, state, inputs, warn })),
      };
    },
  );
}
