import { atMost, indented } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { type Repair, stepsOf } from "../repair/repair.js";
import { parseAddress } from "../state/address.js";
import { compareStates } from "../state/compare-states.js";
import { patchState } from "../state/patch-state.js";
import { StateDocument } from "../state/state-document.js";
import type { State } from "../state/state.js";
import type { Workspace } from "../workspace/workspace.js";

/** A plan cannot show the loss of a field that it does not read, so the copy itself is held against the repair. */
export function refuseUnplanned(workspace: Workspace, repair: Repair, pulled: State, copy: State): void {
  const lines = unplannedDifferences(repair, pulled, copy);
  if (lines.length === 0) return;
  throw new UserError(
    "unplanned-difference",
    `The copy differs from the pulled state in ways that the repair did not plan. Nothing was pushed.${indented(atMost(lines, 20))}`,
    {
      help: `An edit by hand does that, and so does a terraform or tofu on the PATH that is not the one which writes this state. Mend the cause, delete ${workspace.copyPath}, and run \`${workspace.command("run")}\`.`,
    },
  );
}

/** How a copy differs from what the steps make of the pulled state. Only the content of an import cannot be foretold. */
export function unplannedDifferences(repair: Pick<Repair, "steps">, pulled: State, copy: State): string[] {
  const removals = new Set(stepsOf(repair, "rm").map(({ address }) => address));
  const imports = new Set(stepsOf(repair, "import").flatMap(({ address, byBlock }) => (byBlock ? [] : [address])));
  const expected = patchState(without(pulled, removals), stepsOf(repair, "patch"));
  const { added, removed, fields } = compareStates(expected, copy);
  const present = new Set(copy.instances.map(({ label }) => label));

  // `state rm` takes deposed objects too, which `without` leaves in place.
  const lost = removed.filter((label) => !removals.has(label));
  const changed = [...fields].filter(([label]) => !(removals.has(label) && imports.has(label)));
  return [
    ...[...lost, ...[...imports].filter((label) => !present.has(label))].map((label) => `- ${label}`),
    ...changed.map(([label, names]) => `~ ${label}: ${atMost(names, 5).join(", ")}`),
    ...added.filter((label) => !imports.has(label)).map((label) => `+ ${label}`),
  ];
}

function without(state: State, labels: ReadonlySet<string>): string {
  const document = new StateDocument(state.text);
  for (const label of labels) {
    const address = parseAddress(label);
    const found = address && document.find(address);
    if (found) document.remove(found);
  }
  return document.write(state.serial);
}
