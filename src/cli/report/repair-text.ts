import { join } from "node:path";
import { count, oneLine } from "../../base/words.js";
import { groupCreates } from "../../repair/render/creates.js";
import { configurationTasks } from "../../repair/render/procedure.js";
import { summariseRepair } from "../../repair/render/summary.js";
import type { RepairFiles } from "../../repair/repair-files.js";
import { stepsOf } from "../../repair/repair.js";
import { describeUnchecked } from "../../state/state.js";
import { paint, wrap } from "../terminal.js";

/** A repair's steps and dangers, with at most `most` of each kind. */
export function repairText({ repair, files, digest }: RepairFiles, folder: string, most = 10): string {
  const some = <Item>(items: readonly Item[], lines: (item: Item) => string[]): string[] => [
    ...items.slice(0, most).flatMap(lines),
    ...(items.length > most ? [`  ... and ${items.length - most} more in REVIEW.md`] : []),
  ];
  const section = (title: string, lines: readonly string[]): string =>
    lines.length ? [title, ...lines].join("\n") : "";
  const dangers = repair.warnings.filter(({ danger }) => danger);
  const steps = [
    ...some(stepsOf(repair, "rm"), ({ address }) => [`  rm      ${address}`]),
    ...some(stepsOf(repair, "patch"), ({ address, to }) => [`  patch   ${address}${to ? ` -> ${to}` : ""}`]),
    ...some(stepsOf(repair, "import"), ({ address, id }) => [`  import  ${address} ${paint.dim(oneLine(id))}`]),
  ];
  return [
    [paint.bold(`Repair for provider ${repair.target}: ${summariseRepair(repair).toLowerCase()}.`), ...steps].join(
      "\n",
    ),
    section(
      paint.red.bold("Dangers"),
      dangers.flatMap(({ message, addresses }) => [
        wrap(message, "  "),
        ...some(addresses, (address) => [`    ${address}`]),
      ]),
    ),
    section(
      paint.magenta.bold("Unresolved, and left as they are"),
      some(repair.unresolved, ({ address, reason, candidates = [] }) => [
        `  ${address}`,
        wrap(reason, "    "),
        ...candidates.map(({ importId, summary }) => `      ${oneLine(importId)} ${paint.dim(summary)}`),
      ]),
    ),
    ...groupCreates(repair).map(({ status, title, entries }) =>
      section(
        paint.bold(title),
        some(entries, ({ address, reason }) => [`  ${address}`, ...(status === "new" ? [] : [wrap(reason, "    ")])]),
      ),
    ),
    section(
      paint.bold("In the configuration"),
      repair.emit === "scripts" ? configurationTasks(repair, [...files.keys()]).map((task) => wrap(task, "  ")) : [],
    ),
    repair.unchecked ? wrap(`Not checked: ${describeUnchecked(repair.unchecked)}.`, "") : "",
    `${count(files.size, "file")} in ${join(folder)}: ${[...files.keys()].sort().join(", ")}\nDigest: ${digest}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}
