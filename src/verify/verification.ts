import { formatPath, type Json, type Path } from "../base/json.js";
import type { Place } from "../configuration/configuration.js";
import type { Instance, Unchecked } from "../state/state.js";

export const LEVELS = ["blocked", "review", "harmless"] as const;
export type Level = (typeof LEVELS)[number];

/** One thing that the plan does to one address. */
export interface Assessment {
  readonly address: string;
  readonly level: Level;
  /** An attribute, or one of create, destroy, replace, forget, missing and object. tfmend.yaml accepts it by this name. */
  readonly change: string;
  readonly reason: string;
  /** The fingerprint of the values before and after, for an acceptance that is to cover no others. */
  readonly values?: string | undefined;
  readonly remedy?: LiveValue | undefined;
  /** For the change `order`, the addresses whose requests it spoils. */
  readonly spoils?: readonly string[] | undefined;
  /** It is about a field that neither the provider nor any known request has. */
  readonly isForeign?: true;
  /** Someone has changed the live value since the original state was written. */
  readonly isDrift?: true | undefined;
  /** It is about the plans and applies after this one. */
  readonly isLasting?: true | undefined;
  /** It is about what an apply has done, and not about a plan. */
  readonly isAfterApply?: true | undefined;
  /** The place that `ignore_changes` must name for the live object to stay as it is. */
  readonly ignore?: Path | undefined;
}

/** What the configuration must set for the live object to stay as it is. Null means that it must leave it out. */
export interface LiveValue {
  readonly path: Path;
  readonly value: Json;
}

export interface Detail extends Omit<Assessment, "address" | "isForeign"> {
  /** The remedy as one line of HCL. */
  readonly hcl?: string | undefined;
}

/** An object to which the apply sends a request. */
export interface PlannedWrite {
  readonly address: string;
  readonly why: string;
}

/** What the API's replies after an apply show, against those from before it. */
export interface AfterApply {
  readonly assessments: readonly Assessment[];
  /** What was compared, or why nothing was, as a sentence. */
  readonly summary: string;
}

export interface Verification {
  readonly formatVersion: 1;
  readonly verdict: "clean" | "review" | "blocked";
  /** `requests` where the apply was dry-run, and `replies` where no plan was judged, but only a finished apply. */
  readonly basis: "plan" | "requests" | "replies";
  readonly basisReason: string;
  /** What the plan shows was taken as meant, and only what it hides was judged. */
  readonly asPlanned?: true | undefined;
  /** Only after an apply: what was compared with the record, or why nothing was. */
  readonly afterApply?: string | undefined;
  /** One for each address, at the level of its worst change. */
  readonly changes: readonly {
    readonly address: string;
    readonly level: Level;
    readonly reason: string;
    readonly details: readonly Detail[];
    /** Its resource block, where the configuration is at hand. */
    readonly location?: Place | undefined;
  }[];
  readonly writes: readonly PlannedWrite[];
  /** The addresses that must be applied one at a time, before the rest. It is empty where a plain apply is safe. */
  readonly applyFirst: readonly string[];
  /** Whether an apply would still record a move or an import, or change anything. */
  readonly pending: "nothing" | "changes" | "moves";
  readonly warnings: readonly string[];
  /** The other providers in the original state. */
  readonly unchecked: readonly Unchecked[];
}

/** Why a line of advice is not given, by its `adviceKey`. */
export type RefusedAdvice = ReadonlyMap<string, string>;

export const adviceKey = (address: string, path: Path): string => `${address} ${formatPath(path)}`;

/** The name of the change that tells what a later update of an unwritten object would do. */
export const LATER_UPDATE = "later update";

/** What the user decided for an instance in tfmend.yaml. */
export type FindDecision = (instance: Instance) => string | undefined;
