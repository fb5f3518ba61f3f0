// Turns the assessments of `verify`'s rules into the `changes` of its report, with one item for each address. For
// example, if `cloudflare_dns_record.www` has a blocked `ttl` and a harmless `comment`, its item is blocked, has the
// reason of `ttl`, and lists both assessments under `details`.
import { groupBy } from "../../base/group-by.js";
import { hclLine } from "../values/difference-describer.js";
import { type Assessment, type AssessmentDetail, LEVELS, type Verification } from "../verification.js";

/**
 * Returns the worst addresses first. If several assessments have an address's worst level, their reasons are joined.
 */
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
    // `remedy` is the live value that the configuration must set, so this is a line such as `ttl = 1`.
    hcl: remedy && hclLine(remedy),
  };
}
