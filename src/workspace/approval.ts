import { atMost, count, indented } from "../base/text/words.js";
import { parseRelease } from "../provider/versions.js";
import { readRepair, type RepairFiles } from "../repair/repair-files.js";
import { signature } from "./record.js";
import { OutOfTurn, type Workspace } from "./workspace.js";

/** The planned repair, provided that it is complete and that nothing it rests on has changed. */
export async function runnableRepair(workspace: Workspace): Promise<RepairFiles> {
  await workspace.readPulled();
  const found = await readRepair(workspace.repairFolder, workspace.progress.pulled.sha256);
  if (!found) throw new OutOfTurn("not-planned", `No repair has been planned for ${workspace.environment.name}.`);

  const { repair, files, digest } = found;
  if (!files.get("REVIEW.md")?.includes(`Digest: ${digest}`)) {
    throw new OutOfTurn(
      "repair-edited",
      `The files in ${workspace.repairFolder} have changed since they were planned, which voids any approval.`,
    );
  }
  const { target } = workspace.settings;
  if (
    target !== undefined &&
    parseRelease(target, "`target` in tfmend.yaml", workspace.pack.releases) !== repair.target
  ) {
    throw new OutOfTurn(
      "target-changed",
      `The repair was planned for ${repair.target}, and the target in tfmend.yaml is ${target}, which voids any approval.`,
    );
  }
  if (repair.emit === "blocks")
    throw new OutOfTurn(
      "repair-is-blocks",
      "This repair is made of blocks, which your pull requests apply.",
      "That replaces the blocks. To use them instead, follow REVIEW.md.",
    );
  if (repair.unresolved.length) {
    const addresses = indented(
      atMost(
        repair.unresolved.map(({ address }) => address),
        10,
      ),
    );
    throw new OutOfTurn(
      "repair-incomplete",
      `${count(repair.unresolved.length, "entry is", "entries are")} unresolved or manual:${addresses}`,
    );
  }
  return found;
}

export async function approve(workspace: Workspace, { digest }: RepairFiles): Promise<void> {
  await workspace.update({ approval: { ...signature(), digest } }, { event: "approved", detail: digest });
}

export async function approvedRepair(workspace: Workspace): Promise<RepairFiles> {
  const found = await runnableRepair(workspace);
  const { approval } = workspace.progress;
  if (approval?.digest === found.digest) return found;
  throw new OutOfTurn(
    "not-approved",
    approval
      ? "The repair has changed since it was approved, which voids the approval."
      : "The repair has not been approved.",
  );
}
