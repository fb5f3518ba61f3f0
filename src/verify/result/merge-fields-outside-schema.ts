// The API gains fields all the time, and an update leaves out those that the provider does not know. `verify` asks the
// user to review each such field, but every object of a type has the same ones. So this file merges those assessments
// into one for each type. For 50 DNS records, the first one then has:
//
//   The update leaves out FIELD, which the live object has and the provider does not know. So does the update of
//   49 more objects of this type. ...
import { groupBy } from "../../base/group-by.js";
import { formatCount, formatList, truncateList } from "../../base/text/words.js";
import { parseAddress } from "../../state/address.js";
import type { Assessment } from "../verification.js";

const MAX_NAMED_FIELDS = 6;

/** Returns all other assessments unchanged, followed by the merged ones. */
export function mergeFieldsOutsideSchema(assessments: readonly Assessment[]): Assessment[] {
  const byType = groupBy(assessments.filter(shouldMerge), ({ address }) => parseAddress(address)?.type);
  const merged = [...byType.values()].map(mergeGroup);
  return [...assessments.filter((assessment) => !shouldMerge(assessment)), ...merged];
}

/** An assessment that the user's tfmend.yaml has made harmless stays as it is. */
function shouldMerge({ isOutsideSchema, level }: Assessment): boolean {
  return isOutsideSchema === true && level === "review";
}

function mergeGroup(group: readonly [Assessment, ...Assessment[]]): Assessment {
  const fieldNames = [...new Set(group.map(({ change }) => change))].sort();
  const fields = formatList(truncateList(fieldNames, MAX_NAMED_FIELDS));
  const otherObjectCount = new Set(group.map(({ address }) => address)).size - 1;
  const aboutOthers =
    otherObjectCount > 0 ? ` So does the update of ${formatCount(otherObjectCount, "more object")} of this type.` : "";
  const reason = `The update leaves out ${fields}, which the live object has and the provider does not know.${aboutOthers} Such a field is most often one that only the API sets. If it is a setting of yours, check it after the apply.`;
  return { ...group[0], reason };
}
