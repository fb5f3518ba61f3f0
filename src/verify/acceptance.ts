// An acceptance is an item under `accept` in tfmend.yaml, by which the user allows a change:
//   { address: cloudflare_dns_record.www, change: ttl, values: 4f1c09a7be52, reason: lowered for the cutover }
import { scryptSync } from "node:crypto";
import type { Json } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import type { Acceptance } from "../settings/settings.js";
import { coveringAddresses, parseAddress } from "../state/address.js";
import type { Assessment } from "./verification.js";

const FINGERPRINT_LENGTH = 12;

/**
 * Returns the short hash by which an acceptance names exact values. tfmend.yaml gets committed, so secrets get a slow
 * hash, which is hard to guess from. If a caller changes what it passes, users' acceptances no longer match.
 */
export function fingerprintOf(values: Json, hasSecret: boolean): string {
  const text = JSON.stringify(values);
  const hash = hasSecret ? scryptSync(text, "tfmend", FINGERPRINT_LENGTH).toString("hex") : sha256(text);
  return hash.slice(0, FINGERPRINT_LENGTH);
}

/** Makes an assessment harmless if an acceptance covers it. An acceptance names an instance or a whole resource. */
export function applyAcceptances(assessment: Assessment, acceptances: readonly Acceptance[]): Assessment {
  if (assessment.level === "harmless") return assessment;
  const parsedAddress = parseAddress(assessment.address);
  const names = parsedAddress ? coveringAddresses(parsedAddress) : [];
  const forChange = acceptances.filter(
    ({ address, change }) => names.includes(address) && change === assessment.change,
  );
  if (forChange.length === 0) return assessment;

  const acceptance = forChange.find(({ values }) => !values || values.includes(assessment.values ?? ""));
  if (!acceptance)
    return { ...assessment, reason: `${assessment.reason} tfmend.yaml accepts other values than these.` };
  // A user who accepts `order` must still apply in steps, so the assessment that lists the steps stays visible.
  const level = assessment.change === "order" ? "review" : "harmless";
  return { ...assessment, level, reason: `${assessment.reason} Accepted: ${acceptance.reason}` };
}
