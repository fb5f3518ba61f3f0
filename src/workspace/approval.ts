import { UserError } from "../base/user-error.js";
import { atMost, count, indented } from "../base/words.js";
import { parseRelease } from "../provider/versions.js";
import { readRepair, type RepairFiles } from "../repair/repair-files.js";
import { signature } from "./record.js";
import type { Workspace } from "./workspace.js";

/** The planned repair, provided that it is complete and that nothing it rests on has changed. */
export async function runnableRepair(workspace: Workspace): Promise<RepairFiles> {
  const replan = `Run \`${workspace.command("plan")}\`, and approve its result.`;
  const refuse = (code: string, message: string, help = replan): UserError => new UserError(code, message, { help });
  await workspace.readPulled();
  const found = await readRepair(workspace.repairFolder, workspace.round.pulled.sha256);
  if (!found) throw refuse("not-planned", `No repair has been planned for ${workspace.environment.name}.`);

  const { repair, files, digest } = found;
  if (!files.get("REVIEW.md")?.includes(`Digest: ${digest}`)) {
    throw refuse(
      "repair-edited",
      `The files in ${workspace.repairFolder} have changed since they were planned, which voids any approval.`,
    );
  }
  const { target } = workspace.settings;
  if (
    target !== undefined &&
    parseRelease(target, "`target` in tfmend.yaml", workspace.pack.releases) !== repair.target
  ) {
    throw refuse(
      "target-changed",
      `The repair was planned for ${repair.target}, and the target in tfmend.yaml is ${target}, which voids any approval.`,
    );
  }
  if (repair.emit === "blocks")
    throw refuse(
      "repair-is-blocks",
      "This repair is made of blocks, which your pull requests apply.",
      "Follow REVIEW.md, or plan again without --emit blocks.",
    );
  if (repair.unresolved.length) {
    const addresses = indented(
      atMost(
        repair.unresolved.map(({ address }) => address),
        10,
      ),
    );
    throw refuse(
      "repair-incomplete",
      `${count(repair.unresolved.length, "entry is", "entries are")} unresolved or manual:${addresses}`,
      `Settle each under \`decisions\` in tfmend.yaml; REVIEW.md has the choices. ${replan}`,
    );
  }
  return found;
}

export async function approve(workspace: Workspace, { digest }: RepairFiles): Promise<void> {
  await workspace.update({ approval: { ...signature(), digest } }, { event: "approved", detail: digest });
}

export async function approvedRepair(workspace: Workspace): Promise<RepairFiles> {
  const found = await runnableRepair(workspace);
  const { approval } = workspace.round;
  if (approval?.digest === found.digest) return found;
  throw new UserError(
    "not-approved",
    approval
      ? "The repair has changed since it was approved, which voids the approval."
      : "The repair has not been approved.",
    {
      help: `Read ${workspace.repairFolder}/REVIEW.md, then run \`${workspace.command("approve")}\`.`,
    },
  );
}
