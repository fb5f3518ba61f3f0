import { groupBy } from "../../base/group-by.js";
import { type Address, formatModule, parseAddress } from "../../state/address.js";
import { memberOf } from "../../terraform/hcl/syntax.js";
import { Job } from "../job.js";
import { addElement, setValue } from "../source/edit-block.js";
import { Piece } from "../source/source-file.js";
import { Module } from "../source/sources.js";
import { text } from "../source/term.js";

/**
 * Has an update that spoils the provider's later requests wait for one of each type that it would harm. Those then go
 * out whole, and leave the provider in a state that nothing spoils.
 */
export function orderWrites(job: Job): void {
  for (const { judged } of job.environments.filter(({ isGuest }) => !isGuest)) {
    for (const { address, details } of judged) {
      const spoils = details.flatMap((detail) => (detail.level === "blocked" ? (detail.spoils ?? []) : []));
      const spoiler = parseAddress(address);
      if (spoiler && spoils.length > 0)
        putLast(
          job,
          spoiler,
          spoils.flatMap((label) => parseAddress(label) ?? []),
        );
    }
  }
}

function putLast(job: Job, spoiler: Address, victims: readonly Address[]): void {
  const [module, piece] = [job.sources.moduleAt(spoiler.module), job.sources.resourceAt(spoiler)];
  if (!module || !piece) return;
  const own = `${spoiler.type}.${spoiler.name}`;
  const waiting = dependentsOf(module, own).add(own);
  // A block that this run has edited may need no update any more. The next plan tells.
  const open = victims.filter((victim) => !job.sources.resourceAt(victim)?.isChanged);
  for (const alike of groupBy(open, ({ type }) => type).values()) {
    const names = alike.flatMap((victim) => nameFrom(spoiler, victim) ?? []);
    const first = names.find((name) => !waiting.has(name));
    if (first) addDependency(piece, first);
  }
}

/** How a module names a resource of its own, or the call that leads to one. */
function nameFrom({ module }: Address, victim: Address): string | undefined {
  if (formatModule(victim.module.slice(0, module.length)) !== formatModule(module)) return undefined;
  const call = victim.module[module.length];
  return call ? `module.${call.name}` : `${victim.type}.${victim.name}`;
}

/** Everything in a module that refers to a name, directly or not. To wait for one of those would be a cycle. */
function dependentsOf(module: Module, name: string): Set<string> {
  const declarations = module.pieces().flatMap((piece) => {
    const { type, members } = piece.block;
    if (type === "locals")
      return members.map((member) => ({ name: `local.${member.name ?? ""}`, hcl: member.value.text }));
    return [{ name: piece.header.replace(/^resource\./, ""), hcl: piece.text }];
  });
  const dependents = new Set([name]);
  for (const known of dependents) {
    for (const other of declarations) if (other.hcl.includes(known)) dependents.add(other.name);
  }
  return dependents;
}

function addDependency(piece: Piece, name: string): void {
  const list = memberOf(piece.block, "depends_on")?.value;
  if (!list) piece.edit(setValue(piece, ["depends_on"], { kind: "list", items: [text(name)] }) ?? []);
  else if (list.elements?.every((element) => element.text !== name))
    piece.edit(addElement(piece.text, list, list.elements.length, text(name)));
}
