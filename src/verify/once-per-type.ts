import { groupBy } from "../base/group-by.js";
import { atMost, count, listed } from "../base/text/words.js";
import { parseAddress } from "../state/address.js";
import type { Assessment } from "./verification.js";

const MOST_NAMED = 6;

/** The API gains fields all the time, and every object of a type has the same ones. So they are named once. */
export function oncePerType(assessments: readonly Assessment[]): Assessment[] {
  const isOpen = ({ isForeign, level }: Assessment): boolean => isForeign === true && level === "review";
  const foreign = assessments.filter(isOpen);
  const summaries = [...groupBy(foreign, ({ address }) => parseAddress(address)?.type).values()].map((group) => {
    const names = [...new Set(group.map(({ change }) => change))].sort();
    const others = new Set(group.map(({ address }) => address)).size - 1;
    const fields = listed(atMost(names, MOST_NAMED));
    const also = others > 0 ? ` So does the update of ${count(others, "more object")} of this type.` : "";
    const reason = `The update leaves out ${fields}, which the live object has and the provider does not know.${also} Such a field is most often one that only the API sets. If it is a setting of yours, check it after the apply.`;
    return { ...group[0], reason };
  });
  return [...assessments.filter((assessment) => !isOpen(assessment)), ...summaries];
}
