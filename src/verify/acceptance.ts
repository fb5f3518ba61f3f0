import { scryptSync } from "node:crypto";
import type { Json } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import type { Acceptance } from "../settings/settings.js";
import { namesFor, parseAddress } from "../state/address.js";
import type { Judgement } from "./verification.js";

const LENGTH = 12;

/** Stands for some values in tfmend.yaml. That file gets committed, so secrets get a hash that is slow to guess at. */
export function fingerprintOf(values: Json, holdsSecret: boolean): string {
  const text = JSON.stringify(values);
  return (holdsSecret ? scryptSync(text, "tfmend", LENGTH).toString("hex") : sha256(text)).slice(0, LENGTH);
}

/** Makes a judgement harmless where an entry covers it. An entry names an instance, or a resource for all of its instances. */
export function applyAcceptances(judgement: Judgement, accepted: readonly Acceptance[]): Judgement {
  if (judgement.level === "harmless") return judgement;
  const instance = parseAddress(judgement.address);
  const names = instance ? namesFor(instance) : [];
  const entries = accepted.filter(({ address, change }) => names.includes(address) && change === judgement.change);
  const covering = entries.find(({ values }) => !values || values.includes(judgement.values ?? ""));
  // To accept an order is to take on the steps that make it safe, so those stay in sight.
  const level = judgement.change === "order" ? "review" : "harmless";
  if (covering) return { ...judgement, level, reason: `${judgement.reason} Accepted: ${covering.reason}` };
  if (entries.length === 0) return judgement;
  return { ...judgement, reason: `${judgement.reason} tfmend.yaml accepts other values than these.` };
}
