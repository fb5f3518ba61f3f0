// Before `tfmend push` writes the working copy (the repaired copy of the state) to the backend, this checks that the
// copy differs from the pulled state only by the steps of the repair. If someone has changed a record's `ttl` in the
// copy by hand, for example, the push stops with `~ cloudflare_record.www: attributes.ttl`.
//
// `verify` is not enough for that, because a Terraform plan cannot show the loss of a field that it does not read.
import { indentedLines, truncateList } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { type Repair, stepsOf } from "../repair/repair.js";
import { parseAddress } from "../state/address.js";
import { compareStates } from "../state/compare-states.js";
import { patchState } from "../state/patch-state.js";
import { StateDocument } from "../state/state-document.js";
import type { State } from "../state/state.js";
import type { Workspace } from "../workspace/workspace.js";

export function refuseUnplannedDifferences(
  workspace: Workspace,
  repair: Repair,
  pulled: State,
  workingCopy: State,
): void {
  const lines = unplannedDifferences(repair, pulled, workingCopy);
  if (lines.length === 0) return;
  throw new UserError(
    "unplanned-difference",
    `The copy differs from the pulled state in ways that the repair did not plan. Nothing was pushed.${indentedLines(truncateList(lines, 20))}`,
    {
      help: `An edit by hand does that, and so does a terraform or tofu on the PATH that is not the one which writes this state. Fix the cause, delete ${workspace.workingCopyPath}, and run \`${workspace.commandLine("run")}\`.`,
    },
  );
}

/**
 * Returns a line for each difference that the repair does not explain: "- ADDRESS" for a missing entry, "+ ADDRESS" for
 * an extra one, and "~ ADDRESS: FIELDS" for a changed one. An imported entry may hold anything, since its content
 * cannot be predicted.
 */
export function unplannedDifferences(repair: Pick<Repair, "steps">, pulled: State, workingCopy: State): string[] {
  // Here, as in `label` below, an address is text, such as `cloudflare_record.www`.
  const plannedRemovals = new Set(stepsOf(repair, "rm").map(({ address }) => address));
  // An import that is left to an `import` block (`byBlock`) happens only at the apply, so the copy does not have it.
  const scriptedImports = stepsOf(repair, "import").filter(({ byBlock }) => !byBlock);
  const plannedImports = new Set(scriptedImports.map(({ address }) => address));
  // This is the state that the repair should produce, except for its imports.
  const expected = patchState(withoutEntries(pulled, plannedRemovals), stepsOf(repair, "patch"));
  const { added, removed, fields } = compareStates(expected, workingCopy);
  const addressesInCopy = new Set(workingCopy.instances.map(({ label }) => label));

  // `expected` can still have an address that the repair removes: `withoutEntries` leaves its deposed objects in place,
  // which `terraform state rm` does not. So such an address counts neither as lost nor, if it is imported again, as
  // changed.
  const lostEntries = removed.filter((label) => !plannedRemovals.has(label));
  const missingImports = [...plannedImports].filter((label) => !addressesInCopy.has(label));
  const isReimported = (label: string): boolean => plannedRemovals.has(label) && plannedImports.has(label);
  const changedEntries = [...fields].filter(([label]) => !isReimported(label));
  const extraEntries = added.filter((label) => !plannedImports.has(label));
  return [
    ...[...lostEntries, ...missingImports].map((label) => `- ${label}`),
    ...changedEntries.map(([label, names]) => `~ ${label}: ${truncateList(names, 5).join(", ")}`),
    ...extraEntries.map((label) => `+ ${label}`),
  ];
}

/** Returns the text of the state without the entries at these addresses. */
function withoutEntries(state: State, labels: ReadonlySet<string>): string {
  const document = new StateDocument(state.text);
  for (const label of labels) {
    const address = parseAddress(label);
    const entry = address && document.find(address);
    if (entry) document.remove(entry);
  }
  return document.write(state.serial);
}
