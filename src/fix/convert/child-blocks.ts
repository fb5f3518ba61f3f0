// Some resources of the old release, such as an application's own policies, are items of their parent in the new one.
import { isArgument, type Nested, operand, valueIn } from "../../playbook/body.js";
import type { InlineLogic } from "../../playbook/inline-logic.js";
import { squeezed } from "../../terraform/hcl/syntax.js";
import { Job } from "../job.js";
import { Piece } from "../source/source-file.js";
import { OldBlock } from "./old-block.js";
import { freshNames, substitute } from "./substitute.js";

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
  const parents = [...olds].filter(([piece]) => isWhole(piece) && !piece.file.isOverride);
  const byAddress = new Map(parents.map(([piece, old]) => [old.address, { piece, old }]));
  for (const [piece, child] of olds) {
    const logic = isInlined(job, piece) ? logicOf(job, child.type) : undefined;
    if (!logic) continue;
    const link = linkOf(child, logic);
    const isDefault = ([, { type, body }]: [Piece, OldBlock]): boolean =>
      logic.isDefaultParent?.(type, body, child.body) === true;
    const parent = byAddress.get(
      link?.parent ?? (valueIn(child.body, logic.link) ? "" : (parents.find(isDefault)?.[1].address ?? "")),
    );
    const items = parent && childItems(job, child, parent.old, piece);
    if (!parent || !items) continue;
    adopted.set(parent.piece, [...(adopted.get(parent.piece) ?? []), ...items]);
    piece.isDeleted = true;
    job.conversions.add({ old: child, piece: undefined, former: piece, heirs: [parent.old.address], isWhole: true });
  }
  return adopted;
}

function logicOf(job: Job, type: string): InlineLogic | undefined {
  return job.playbook.pack.logic.inline[job.playbook.entry(type).removed?.inline ?? ""];
}

interface Link {
  readonly parent: string;
  /** The source of the parent's key, where it has instances. */
  readonly key: string | undefined;
  /** The child's `for_each` is the parent resource itself. */
  readonly goesRoundParent: boolean;
}

/** Undefined where the child names its parent in a way that only a state can resolve. */
function linkOf(child: OldBlock, { link }: InlineLogic): Link | undefined {
  const direct = (hcl: string): string => {
    const local = /^local\.([\w-]+)$/.exec(hcl)?.[1];
    const value = local && child.module.pieces("locals").flatMap((piece) => piece.argument(local) ?? [])[0];
    return (value || hcl)
      .replace(/^"\$\{(.*)\}"$/s, "$1")
      .replace(/^(?:one\(|join\("",\s*)([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+)\)$/, "$1[0]$2");
  };
  const hcl = direct(valueIn(child.body, link)?.hcl ?? "");
  if (/^each\.value\.\w+$/.test(hcl))
    return { parent: child.meta("for_each") ?? "", key: "each.key", goesRoundParent: true };
  const [, parent, key, index] = /^([\w-]+\.[\w-]+)(?:\[(.+)\]|\.(\d+))?\.\w+$/s.exec(hcl) ?? [];
  return parent === undefined
    ? undefined
    : { parent, key: key ?? index, goesRoundParent: child.meta("for_each") === parent };
}

/**
 * What a child's block adds to its parent's, in the child's own expressions and for all of its instances. Undefined where
 * it refers to something of the parent's that only exists once the parent does.
 */
export function childItems(job: Job, child: OldBlock, parent: OldBlock, place?: Piece): Nested[] | undefined {
  const logic = logicOf(job, child.type);
  if (!logic) return undefined;
  const { key, goesRoundParent = false } = linkOf(child, logic) ?? {};
  const ownKey = parent.meta("for_each") === undefined ? "count.index" : "each.key";
  const isSame = (meta: string): boolean => squeezed(child.meta(meta) ?? "") === squeezed(parent.meta(meta) ?? "");
  const isInStep =
    goesRoundParent ||
    (isSame("for_each") && isSame("count") && (key === undefined || key === ownKey || isSwitched(parent)));
  const loop = isInStep ? undefined : child.loop(logic.noun.split(" ").at(-1) ?? "item");

  const itself = [...[parent.address, `${parent.address}[${key ?? ""}]`], ...(goesRoundParent ? ["each.value"] : [])];
  const ofParent = parent.body
    .filter(isArgument)
    .flatMap(({ name, value }) => itself.map((self) => [`${self}.${name}`, value.hcl] as const));
  const body = child.bodyWith({ ...loop?.names, ...Object.fromEntries(ofParent) });
  const note = (message: string): void => void (place && job.notes.push({ piece: place, note: message }));
  const items = logic.convert(body, {
    successor: undefined,
    fresh: freshNames(child.text + parent.text),
    stored: undefined,
    note,
  });
  if (JSON.stringify(items).includes(`${parent.address}${key === undefined ? "." : "["}`)) return undefined;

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
