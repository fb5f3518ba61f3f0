import { scryptSync } from "node:crypto";
import type { Json } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import type { Acceptance } from "../settings/settings.js";
import { namesFor, parseAddress } from "../state/address.js";
import type { Assessment } from "./verification.js";

const LENGTH = 12;

/** Stands for some values in tfmend.yaml. That file gets committed, so secrets get a hash that is slow to guess at. */
export function fingerprintOf(values: Json, holdsSecret: boolean): string {
  const text = JSON.stringify(values);
  return (holdsSecret ? scryptSync(text, "tfmend", LENGTH).toString("hex") : sha256(text)).slice(0, LENGTH);
}

/** Makes a judgement harmless where an entry covers it. An entry names an instance, or a resource for all of its instances. */
export function applyAcceptances(assessment: Assessment, accepted: readonly Acceptance[]): Assessment {
  if (assessment.level === "harmless") return assessment;
  const instance = parseAddress(assessment.address);
  const names = instance ? namesFor(instance) : [];
  const entries = accepted.filter(({ address, change }) => names.includes(address) && change === assessment.change);
  const covering = entries.find(({ values }) => !values || values.includes(assessment.values ?? ""));
  // To accept an order is to take on the steps that make it safe, so those stay in sight.
  const level = assessment.change === "order" ? "review" : "harmless";
  if (covering) return { ...assessment, level, reason: `${assessment.reason} Accepted: ${covering.reason}` };
  if (entries.length === 0) return assessment;
  return { ...assessment, reason: `${assessment.reason} tfmend.yaml accepts other values than these.` };
}
