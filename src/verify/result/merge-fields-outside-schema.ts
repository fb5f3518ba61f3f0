import { groupBy } from "../../base/group-by.js";
import { formatCount, formatList, truncateList } from "../../base/text/words.js";
import { parseAddress } from "../../state/address.js";
import type { Assessment } from "../verification.js";

const MAX_NAMED_FIELDS = 6;

/**
 * Merges the assessments about live fields that the provider does not know into one for each type. The API gains
 * fields all the time, and every object of a type has the same ones, so it is enough to name them once.
 */
export function mergeFieldsOutsideSchema(assessments: readonly Assessment[]): Assessment[] {
  const byType = groupBy(assessments.filter(shouldMerge), ({ address }) => parseAddress(address)?.type);
  const merged = [...byType.values()].map(mergeGroup);
  return [...assessments.filter((assessment) => !shouldMerge(assessment)), ...merged];
}

/** An assessment that a hold or an acceptance has made harmless stays as it is. */
function shouldMerge({ isOutsideSchema, level }: Assessment): boolean {
  return isOutsideSchema === true && level === "review";
}

function mergeGroup(group: readonly [Assessment, ...Assessment[]]): Assessment {
  const fieldNames = [...new Set(group.map(({ change }) => change))].sort();
  const fields = formatList(truncateList(fieldNames, MAX_NAMED_FIELDS));
  const otherObjects = new Set(group.map(({ address }) => address)).size - 1;
  const aboutOthers =
    otherObjects > 0 ? ` So does the update of ${formatCount(otherObjects, "more object")} of this type.` : "";
  const reason = `The update leaves out ${fields}, which the live object has and the provider does not know.${aboutOthers} Such a field is most often one that only the API sets. If it is a setting of yours, check it after the apply.`;
  return { ...group[0], reason };
}
