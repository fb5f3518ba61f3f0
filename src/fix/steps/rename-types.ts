import { groupBy } from "../../base/group-by.js";
import { listed } from "../../base/words.js";
import type { Case } from "../../rules/case.js";
import type { Piece } from "../files/source-file.js";
import type { Module } from "../files/sources.js";
import { replace } from "../hcl/edits.js";
import type { Job } from "../job.js";
import { convertArguments } from "./convert-arguments.js";

/** Gives each resource that the converter passed over its new type, and its arguments their new form. */
export function renameTypes(job: Job): void {
  // Only a pack's own catalog says that the new release has no nested blocks.
  if (!job.playbook.pack.releases) return;
  const casesOf = groupBy(job.cases, ({ instance }) => job.sources.resourceAt(instance.address));
  for (const module of job.sources.modules) {
    for (const piece of module.pieces("resource")) {
      const type = piece.label(0);
      if (!job.isOurs(type) || isInlined(job, piece)) continue;
      const base = module.resource({ type, name: piece.label(1) }) ?? piece;
      const successor = job.isLost(type) ? chooseSuccessor(job, module, piece, casesOf.get(base) ?? []) : type;
      if (successor === undefined) continue;
      const [label] = piece.block.labels;
      if (label && successor !== type)
        piece.edit([replace(label, piece.text.slice(label.start, label.end).replace(type, successor))]);
      convertArguments(job, piece, type);
    }
    module.reindex();
  }
}

/** Whether the block's content belongs inside another resource, which is another step's work. */
export function isInlined(job: Job, piece: Piece): boolean {
  const { removed } = job.playbook.entry(piece.label(0));
  return removed?.inline !== undefined && (!removed.when || piece.argument(removed.when.attribute) !== undefined);
}

function chooseSuccessor(job: Job, module: Module, piece: Piece, cases: readonly Case[]): string | undefined {
  const [type, name] = [piece.label(0), piece.label(1)];
  const { successors = [], removed } = job.playbook.entry(type);
  const chosen = new Set(cases.flatMap(({ destinations }) => destinations.map(({ address }) => address.type)));
  const types = (chosen.size > 0 ? [...chosen] : successors.map((successor) => successor.type)).filter(
    (one) => !job.isLost(one),
  );
  const [only, second] = types;
  if (only && !second && !module.resource({ type: only, name })) return only;

  const convert = `Convert it with ${job.playbook.pack.converter?.name ?? "care"}, or by hand.`;
  const advice = only ? `It becomes ${listed(types, "or")}. ${convert}` : (removed?.content ?? "Nothing succeeds it.");
  job.leave({ place: piece, problem: `Provider ${job.inputs.target} has no ${type}. ${advice}` });
  return undefined;
}
