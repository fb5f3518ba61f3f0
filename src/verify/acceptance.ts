// If the user wants a change that `verify` blocks, they add an acceptance under `accept` in tfmend.yaml:
//
//   { address: cloudflare_dns_record.www, change: ttl, values: 4f1c09a7be52, reason: lowered for the cutover }
//
// The assessment "blocked: ttl changes from 1 to 300" then becomes harmless. `values` is a fingerprint of the old and
// new values, so the acceptance does not cover a later change of `ttl` to something else.
import { scryptSync } from "node:crypto";
import type { Json } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import type { Acceptance } from "../settings/settings.js";
import { coveringAddresses, parseAddress } from "../state/address.js";
import type { Assessment } from "./verification.js";

const FINGERPRINT_LENGTH = 12;

/**
 * Returns the short hash by which an acceptance names exact values. tfmend.yaml gets committed, so values with a secret
 * get a slow hash, which makes guessing the secret costly. If a caller changes what it passes, users' acceptances no
 * longer match.
 */
export function fingerprintOf(values: Json, hasSecret: boolean): string {
  const text = JSON.stringify(values);
  const hash = hasSecret ? scryptSync(text, "tfmend", FINGERPRINT_LENGTH).toString("hex") : sha256(text);
  return hash.slice(0, FINGERPRINT_LENGTH);
}

/**
 * Makes an assessment harmless if an acceptance covers it. An acceptance's address names one instance or a whole
 * resource, and an acceptance without `values` covers any values.
 */
export function applyAcceptances(assessment: Assessment, acceptances: readonly Acceptance[]): Assessment {
  if (assessment.level === "harmless") return assessment;
  const parsedAddress = parseAddress(assessment.address);
  const addresses = parsedAddress ? coveringAddresses(parsedAddress) : [];
  const acceptancesOfChange = acceptances.filter(
    ({ address, change }) => addresses.includes(address) && change === assessment.change,
  );
  if (acceptancesOfChange.length === 0) return assessment;

  const acceptance = acceptancesOfChange.find(({ values }) => !values || values.includes(assessment.values ?? ""));
  if (!acceptance)
    return { ...assessment, reason: `${assessment.reason} tfmend.yaml accepts other values than these.` };
  // `order` is an update that makes later requests of the same apply lose values. A user who accepts it must still
  // apply in steps, so the assessment that lists those steps stays visible.
  const level = assessment.change === "order" ? "review" : "harmless";
  return { ...assessment, level, reason: `${assessment.reason} Accepted: ${acceptance.reason}` };
}
