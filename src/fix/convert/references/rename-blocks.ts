import { isDeepStrictEqual } from "node:util";
import { remember } from "../../../base/remember.js";
import { successorsOf } from "../../../playbook/playbook.js";
import { referencesIn } from "../../../terraform/hcl/references.js";
import { memberOf } from "../../../terraform/hcl/syntax.js";
import { Job } from "../../job.js";
import { type Edit, replace } from "../../source/edits.js";
import { render } from "../../source/render.js";
import { Piece } from "../../source/source-file.js";
import { Module } from "../../source/sources.js";
import { text } from "../../source/term.js";
import { addressOf } from "../conversions.js";
import { referring } from "./mend-attributes.js";
import { standInFor } from "./stand-in.js";

/** Points each reference at the block's new address, or at what stands in for a block that is gone. */
export function renameReferences(job: Job): void {
  const gone = new Set(
    job.conversions.all
      .filter(({ old, piece }) => !piece || addressOf(piece) !== old.address)
      .map(({ old }) => old.type),
  );
  const mayBeStale = remember((type: string) => gone.has(type) || job.isLost(type));
  // A stand-in is a block too, and may refer to others that are gone.
  const done = new Set<Piece>();
  for (let open = referring(job); open.length > 0; open = referring(job).filter(({ piece }) => !done.has(piece))) {
    for (const { module, piece } of open) {
      done.add(piece);
      const types = [...piece.text.matchAll(/(?<![\w"-])([a-z]\w+)\.[A-Za-z_]/g)].map(([, type = ""]) => type);
      if (types.some(mayBeStale)) renameIn(job, module, piece);
    }
  }
}

function renameIn(job: Job, module: Module, piece: Piece): void {
  if (piece.type === "import" && isForGoneBlock(job, module, piece)) {
    piece.isDeleted = true;
    return;
  }
  if (/\b(?:depends_on|replace_triggered_by)\b/.test(piece.text)) mendDependencies(job, module, piece);
  const edits = referencesIn(piece.text).flatMap(({ steps, loop }): Edit[] => {
    const length = steps[0].text === "data" ? 3 : 2;
    const [named, last] = [steps.slice(0, length).map(({ text }) => text), steps[length - 1]];
    if (loop || !last) return [];
    const now = addressToday(job, module, named.join("."));
    return now === named.join(".") ? [] : [replace({ start: steps[0].start, end: last.end }, now)];
  });
  piece.edit(edits);
}

function addressToday(job: Job, module: Module, address: string): string {
  const outcome = job.conversions.of(module, address);
  if (outcome) return outcome.piece ? addressOf(outcome.piece) : standInFor(job, outcome);
  const [type = "", name = ""] = address.split(".");
  return job.isLost(type) ? `${typeToday(job, module, type, name) ?? type}.${name}` : address;
}

/** The type under which a module declares a resource now. */
export function typeToday(job: Job, module: Module, type: string, name: string): string | undefined {
  if (module.resource({ type, name })) return type;
  const entry = job.playbook.entry(type);
  const declared = (entry.successors ?? []).filter((successor) => module.resource({ type: successor.type, name }));
  return declared.length === 1 ? declared[0]?.type : successorsOf({ successors: declared }, {})[0]?.type;
}

const blockIn = (hcl: string): string => /^(?:data\.)?[\w-]+\.[\w-]+/.exec(hcl)?.[0] ?? "";

function isForGoneBlock(job: Job, module: Module, piece: Piece): boolean {
  const outcome = job.conversions.of(module, blockIn(piece.argument("to") ?? ""));
  return outcome !== undefined && !outcome.piece;
}

/** Whatever waited for a block waits for all that it has become. */
function mendDependencies(job: Job, module: Module, piece: Piece): void {
  const lists = [piece.block, ...piece.block.blocks.filter(({ type }) => type === "lifecycle")].flatMap(
    (holder) => memberOf(holder, holder === piece.block ? "depends_on" : "replace_triggered_by")?.value ?? [],
  );
  const edits = lists.flatMap((list) => {
    const written = (list.elements ?? []).map(({ text: hcl }) => hcl);
    const heirsOf = (hcl: string): readonly string[] => {
      const outcome = job.conversions.of(module, blockIn(hcl));
      if (!outcome || (outcome.piece && (outcome.heirs.length === 1 || hcl !== blockIn(hcl)))) return [hcl];
      return outcome.heirs.map((heir) => addressToday(job, module, heir));
    };
    const wanted = [...new Set(written.flatMap(heirsOf))].filter((hcl) => hcl !== addressOf(piece));
    return isDeepStrictEqual(wanted, written)
      ? []
      : [replace(list, render({ kind: "list", items: wanted.map(text) }, "  "))];
  });
  piece.edit(edits);
}

/** Lists the references to resources that have gone with their type. */
export function leaveDangling(job: Job): void {
  for (const { module, piece } of referring(job)) {
    if (![...piece.text.matchAll(/(?<![\w".-])([a-z]\w+)\.[A-Za-z_]/g)].some(([, type = ""]) => job.isLost(type)))
      continue;
    for (const { steps, loop } of referencesIn(piece.text)) {
      const [type = "", name = ""] = steps.map((step) => step.text);
      if (loop || !name || !job.isLost(type) || module.resource({ type, name })) continue;
      const problem =
        `This refers to ${type}.${name}, which is no longer declared. ${job.playbook.entry(type).removed?.content ?? ""}`.trim();
      job.leave({ place: piece, near: `${type}.${name}`, problem });
    }
  }
}
