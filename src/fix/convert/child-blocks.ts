// Some resources of the old release, such as an application's own policies, are items of their parent in the new one.
import { isArgument, type Nested, operand, valueIn } from "../../playbook/body.js";
import type { ChildLogic } from "../../playbook/inline-logic.js";
import { expressionOf, squeezed } from "../../terraform/hcl/syntax.js";
import { Job } from "../job.js";
import { Piece } from "../source/source-file.js";
import { Module } from "../source/sources.js";
import { OldBlock } from "./block/old-block.js";
import { freshNames, substitute } from "./block/substitute.js";

/** Whether the block's content belongs inside another resource. */
export function isInlined(job: Job, piece: Piece): boolean {
  const { removed } = job.playbook.entry(piece.label(0));
  const link = removed?.when && piece.argument(removed.when.attribute);
  return removed?.inline !== undefined && (!removed.when || (link !== undefined && link !== "null"));
}

/** Deletes each child's block whose parent is converted along with it, and gives what each parent gains. */
export function adoptChildren(
  job: Job,
  olds: ReadonlyMap<Piece, OldBlock>,
  isWhole: (piece: Piece) => boolean,
): Map<Piece, Nested[]> {
  const adopted = new Map<Piece, Nested[]>();
  const parents = [...olds]
    .filter(([piece]) => isWhole(piece) && !piece.file.isOverride)
    .map(([piece, old]) => ({ piece, old }));
  const byAddress = new Map(parents.map((parent) => [parent.old.address, parent]));
  for (const [piece, child] of olds) {
    const logic = childLogicOf(job, piece);
    if (!logic) continue;
    const owns = ({ old }: (typeof parents)[number]): boolean =>
      logic.belongsTo?.(old.type, old.body, child.body) === true;
    const linked = linksOf(child, logic).map(({ parent }) => byAddress.get(parent));
    const named = linked.length > 0 && !linked.includes(undefined) ? linked : [parents.find(owns)];
    const gains = named.flatMap((parent) => {
      const items = parent && childItems(job, child, parent.old, piece);
      return items ? [{ ...parent, items }] : [];
    });
    if (gains.length === 0 || gains.length < named.length) continue;
    for (const gain of gains) adopted.set(gain.piece, [...(adopted.get(gain.piece) ?? []), ...gain.items]);
    job.conversions.deleteBlock(
      piece,
      child,
      gains.map(({ old }) => old.address),
    );
  }
  return adopted;
}

function childLogicOf(job: Job, piece: Piece): ChildLogic | undefined {
  const joins = job.playbook.entry(piece.label(0)).removed?.joins !== undefined;
  return joins || isInlined(job, piece) ? logicOf(job, piece.label(0)) : undefined;
}

function logicOf({ playbook }: Job, type: string): ChildLogic | undefined {
  const { inline = "", joins = "" } = playbook.entry(type).removed ?? {};
  return playbook.pack.logic.inline[inline] ?? playbook.pack.logic.joins[joins];
}

/** Declares the object that always exists, where a module gives it children and no block. `plan` then imports it. */
export function addDefaultParents(job: Job, module: Module): void {
  const blocks = (): OldBlock[] =>
    module
      .pieces("resource")
      .filter((piece) => job.isOurs(piece.label(0)))
      .map((piece) => job.conversions.read(module, piece));
  for (const piece of module.pieces("resource").filter((one) => job.isOurs(one.label(0)))) {
    const logic = childLogicOf(job, piece);
    if (!logic?.defaultParent || piece.argument(logic.link) !== undefined) continue;
    const child = job.conversions.read(module, piece);
    const { type, name, lines } = logic.defaultParent;
    const hasParent = blocks().some((other) => logic.belongsTo?.(other.type, other.body, child.body));
    const scope = child.metaLines(["provider", ...Object.keys(job.playbook.pack.scopes)]);
    if (hasParent || module.resource({ type, name }) || /\b(?:each|count)\./.test(scope.join())) continue;
    module.add(
      `resource "${type}" "${name}" {\n${[...scope, ...lines].map((line) => `  ${line}\n`).join("")}}`,
      piece,
      "main",
    );
    module.reindex();
  }
}

interface Link {
  readonly parent: string;
  /** The source of the parent's key, where it has instances. */
  readonly key: string | undefined;
  /** The child's `for_each` is the parent resource itself. */
  readonly goesRoundParent: boolean;
  /** The child's `for_each` lists the IDs of its parents, and this is one of them. */
  readonly isListed?: boolean;
}

/** None where the child names its parent in a way that only a state can resolve. */
function linksOf(child: OldBlock, { link }: ChildLogic): Link[] {
  const direct = (hcl: string): string =>
    (localValue(child, /^local\.([\w-]+)$/.exec(hcl)?.[1]) ?? hcl)
      .replace(/^"\$\{(.*)\}"$/s, "$1")
      .replace(/^(?:one\(|join\("",\s*)([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+)\)$/, "$1[0]$2");
  const [hcl, forEach = ""] = [direct(valueIn(child.body, link)?.hcl ?? ""), child.meta("for_each")];
  if (/^each\.value\.\w+$/.test(hcl)) return [{ parent: forEach, key: "each.key", goesRoundParent: true }];
  const linkTo = (reference: string): Link[] => {
    const [, parent, key, index] = /^([\w-]+\.[\w-]+)(?:\[(.+)\]|\.(\d+))?\.\w+$/s.exec(reference) ?? [];
    return parent === undefined ? [] : [{ parent, key: key ?? index, goesRoundParent: forEach === parent }];
  };
  if (!/^each\.(?:key|value)$/.test(hcl)) return linkTo(hcl);

  const { elements = [] } = expressionOf(direct(/^toset\((.*)\)$/s.exec(forEach)?.[1]?.trim() ?? ""));
  const links = elements.flatMap(({ text }) => linkTo(text)).filter(({ key }) => key === undefined);
  return links.length === elements.length ? links.map((one) => ({ ...one, isListed: true })) : [];
}

function localValue({ module }: OldBlock, name: string | undefined): string | undefined {
  return name && module.pieces("locals").flatMap((piece) => piece.argument(name) ?? [])[0];
}

/** A text with the source of every local value that it leads to. */
function withLocals(text: string, child: OldBlock, seen = new Set<string>()): string {
  const names = [...text.matchAll(/\blocal\.([\w-]+)/g)].map(([, name = ""]) => name);
  const inner = names.flatMap((name) =>
    seen.has(name) ? [] : withLocals(localValue(child, name) ?? "", child, seen.add(name)),
  );
  return [text, ...inner].join("\n");
}

/**
 * What a child's block adds to its parent's, in the child's own expressions and for all of its instances. Undefined where
 * it refers to something of the parent's that only exists once the parent does.
 */
export function childItems(job: Job, child: OldBlock, parent: OldBlock, place?: Piece): Nested[] | undefined {
  const logic = logicOf(job, child.type);
  if (!logic) return undefined;
  const links = linksOf(child, logic);
  const {
    key,
    goesRoundParent = false,
    isListed = false,
  } = links.find((link) => link.parent === parent.address) ?? links[0] ?? {};
  const ownKey = parent.meta("for_each") === undefined ? "count.index" : "each.key";
  const isSame = (meta: string): boolean => squeezed(child.meta(meta) ?? "") === squeezed(parent.meta(meta) ?? "");
  const isInStep =
    goesRoundParent ||
    isListed ||
    (isSame("for_each") && isSame("count") && (key === undefined || key === ownKey || isSwitched(parent)));
  const loop = isInStep ? undefined : child.loop(logic.noun.split(" ").at(-1) ?? "item");

  const itself = [...[parent.address, `${parent.address}[${key ?? ""}]`], ...(goesRoundParent ? ["each.value"] : [])];
  const ofParent = parent.body
    .filter(isArgument)
    .flatMap(({ name, value }) => itself.map((self) => [`${self}.${name}`, value.hcl] as const));
  const body = child.bodyWith({ ...loop?.names, ...Object.fromEntries(ofParent) });
  const note = (message: string): void => {
    if (place) job.notes.push({ piece: place, note: message });
  };
  const items = logic.convert(body, {
    successor: undefined,
    fresh: freshNames(child.text + parent.text),
    stored: undefined,
    note,
  });
  const sources = withLocals(JSON.stringify([items, loop?.round ?? null]), child);
  const isCycle = sources.includes(`${parent.address}${key === undefined ? "." : "["}`);
  if (isCycle || (isListed && /\beach\./.test(sources))) return undefined;

  const isMine =
    isInStep || key === undefined
      ? []
      : [{ condition: `${ownKey} == ${operand({ hcl: substitute(key, loop?.names ?? {}) })}` }];
  const rounds = [...(loop ? [loop.round] : []), ...isMine];
  return items.map((item) => ({ ...item, rounds: [...rounds, ...(item.rounds ?? [])] }));
}

/** `count = CONDITION ? 1 : 0` */
function isSwitched(block: OldBlock): boolean {
  return /\?\s*[01]\s*:\s*[01]$/.test(block.meta("count") ?? "");
}
