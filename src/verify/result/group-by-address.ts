import { groupBy } from "../../base/group-by.js";
import { hclLine } from "../values/difference-describer.js";
import { type Assessment, type AssessmentDetail, LEVELS, type Verification } from "../verification.js";

/** Returns one item for each address, the worst first. Its reason joins the reasons of its worst assessments. */
export function groupByAddress(assessments: readonly Assessment[]): Verification["changes"] {
  const worstFirst = assessments.toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  return [...groupBy(worstFirst, ({ address }) => address)].map(([address, group]) => {
    const { level } = group[0];
    const reasons = new Set(group.filter((assessment) => assessment.level === level).map(({ reason }) => reason));
    return { address, level, reason: [...reasons].join(" "), details: group.map(toDetail) };
  });
}

function toDetail(assessment: Assessment): AssessmentDetail {
  const { level, change, reason, values, remedy, spoils, isDrift, isLasting, isAfterApply, ignore } = assessment;
  return {
    level,
    change,
    reason,
    values,
    remedy,
    spoils,
    isDrift,
    isLasting,
    isAfterApply,
    ignore,
    hcl: remedy && hclLine(remedy),
  };
}
