import { count, listed } from "../base/text/words.js";
import { type Repair, stepsOf } from "./repair.js";

/** "3 removals, 21 moves and 4 imports (2 unconfirmed)" */
export function summariseRepair(repair: Repair): string {
  const imports = stepsOf(repair, "import");
  const unconfirmed = imports.filter(({ confirmed }) => !confirmed).length;
  const parts = [
    count(stepsOf(repair, "rm").length, "removal"),
    count(stepsOf(repair, "patch").length, "patch", "patches"),
    count(stepsOf(repair, "move").length, "move"),
    count(imports.length, "import") + (unconfirmed ? ` (${unconfirmed} unconfirmed)` : ""),
    count(repair.unresolved.length, "unresolved entry", "unresolved entries"),
  ].filter((part) => !part.startsWith("0 "));
  if (parts.length) return listed(parts);
  const doubtful = (repair.existing?.length ?? 0) + (repair.notChecked?.length ?? 0);
  return doubtful ? `No steps, and ${count(doubtful, "create")} to review` : "Nothing to repair";
}
