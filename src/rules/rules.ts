// Lists the rules of `tfmend analyse`, and runs them on one case, which is all that the analysis knows of one instance.
// For example, a tainted `cloudflare_record` gets a finding from `renamed-type` and another from `tainted`. A new rule
// is a file in this folder, a line in `RULES`, and a heading in docs/reference/rules.md.
import type { InstanceCase } from "./case.js";
import { conflictingMove } from "./conflicting-move.js";
import { decision } from "./decision.js";
import { decodeFailure } from "./decode-failure.js";
import { deposed } from "./deposed.js";
import { deprecatedProduct } from "./deprecated-product.js";
import { destinationTaken } from "./destination-taken.js";
import { droppedAttribute } from "./dropped-attribute.js";
import { knownFault } from "./known-fault.js";
import { lostSetting } from "./lost-setting.js";
import { missingMovedBlock } from "./missing-moved-block.js";
import { needlessMovedBlock } from "./needless-moved-block.js";
import { needsLookup } from "./needs-lookup.js";
import { newerVersion } from "./newer-version.js";
import { noImport } from "./no-import.js";
import { oldRelease } from "./old-release.js";
import { providerCrash } from "./provider-crash.js";
import { removedBlock } from "./removed-block.js";
import { removedType } from "./removed-type.js";
import { renamedType } from "./renamed-type.js";
import { retiredProduct } from "./retired-product.js";
import type { Finding, Rule, RuleContext } from "./rule.js";
import { scopedPolicy } from "./scoped-policy.js";
import { secretLoss } from "./secret-loss.js";
import { silentLoss } from "./silent-loss.js";
import { tainted } from "./tainted.js";
import { undeclaredResource } from "./undeclared-resource.js";
import { unprovenImport } from "./unproven-import.js";
import { upgradeRefused } from "./upgrade-refused.js";

/** Reports list findings that are equally serious in the order of this list. */
export const RULES: readonly Rule[] = [
  knownFault,
  silentLoss,
  lostSetting,
  secretLoss,
  scopedPolicy,
  removedType,
  retiredProduct,
  noImport,
  unprovenImport,
  destinationTaken,
  conflictingMove,
  deposed,
  providerCrash,
  decodeFailure,
  upgradeRefused,
  newerVersion,
  renamedType,
  missingMovedBlock,
  removedBlock,
  undeclaredResource,
  needlessMovedBlock,
  needsLookup,
  oldRelease,
  tainted,
  droppedAttribute,
  deprecatedProduct,
  decision,
];

/** Runs every rule on one case, and returns all their findings. */
export function checkCase(instanceCase: InstanceCase, context: RuleContext): Finding[] {
  const findings: Finding[] = [];
  for (const rule of RULES) {
    const ruleFindings = rule.check(instanceCase, context);
    if (ruleFindings.length > 0) findings.push(...ruleFindings.map((finding) => ({ rule: rule.id, ...finding })));
  }
  return findings;
}
