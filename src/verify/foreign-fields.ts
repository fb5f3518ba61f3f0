// A live object can have fields for which the provider has no attribute. What it means to drop one depends on who knows it.
import { groupBy } from "../base/group-by.js";
import { isWithin, type Path } from "../base/json.js";
import { atMost, count, listed } from "../base/words.js";
import { type Shape, shapeOfPattern } from "../provider/shape.js";
import { parseAddress } from "../state/address.js";
import type { TypeFacts } from "./type-facts.js";
import type { Judgement } from "./verification.js";

const MOST_NAMED = 6;

/** Whether the previous release had an attribute of this name anywhere in the type, and so sent it, set or not. */
export function wasSentByPrevious(path: Path, { playbook, change, entry }: TypeFacts): boolean {
  const { releases } = playbook.pack;
  const schemas = [change.address.type, ...(entry.formerly ?? [])].flatMap(
    (type) => releases?.previousSchema(type) ?? [],
  );
  const fields = path.filter((step) => typeof step === "string").map(plainName);
  return schemas.some(({ attributes }) => namesIn({ object: attributes }).includes(fields.at(-1) ?? ""));
}

/** Whether some request is known to write a field that this release's schema lacks. Without a catalog, any may be. */
export function isWritable(path: Path, facts: TypeFacts): boolean {
  const { requests, playbook, change } = facts;
  const { releases } = playbook.pack;
  const { pattern } = facts.locate(path);
  if (!requests || !releases || isWithin(pattern, requests.unmanaged)) return true;
  const newest = releases.catalog(releases.newest).types[change.address.type];
  return shapeOfPattern(newest?.attributes ?? {}, pattern) !== undefined || wasSentByPrevious(path, facts);
}

/** The API gains fields all the time, and every object of a type has the same ones. So they are named once. */
export function oncePerType(judgements: readonly Judgement[]): Judgement[] {
  const isOpen = ({ isForeign, level }: Judgement): boolean => isForeign === true && level === "review";
  const foreign = judgements.filter(isOpen);
  const summaries = [...groupBy(foreign, ({ address }) => parseAddress(address)?.type).values()].map((group) => {
    const names = [...new Set(group.map(({ change }) => change))].sort();
    const others = new Set(group.map(({ address }) => address)).size - 1;
    const fields = listed(atMost(names, MOST_NAMED));
    const also = others > 0 ? ` So does the update of ${count(others, "more object")} of this type.` : "";
    const reason = `The update leaves out ${fields}, which the live object has and the provider does not know.${also} Such a field is most often one that only the API sets. If it is a setting of yours, check it after the apply.`;
    return { ...group[0], reason };
  });
  return [...judgements.filter((judgement) => !isOpen(judgement)), ...summaries];
}

function namesIn(shape: Shape): string[] {
  if (typeof shape === "string") return [];
  if (!("object" in shape)) return namesIn("list" in shape ? shape.list : shape.map);
  return Object.entries(shape.object).flatMap(([name, inner]) => [plainName(name), ...namesIn(inner)]);
}

/** The API spells some names in camel case, or with dashes. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "");
}
