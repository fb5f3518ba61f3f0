// The types of what `verify` finds. A `Verification` is printed by `--format json`, and its `changes` are stored in
// last-plan.json, so the names of their properties are part of those formats.
import { formatPath, type Json, type Path } from "../base/json.js";
import type { FileLocation } from "../configuration/configuration.js";
import type { Instance, UncheckedProvider } from "../state/state.js";

/** The levels of an assessment, the worst first. */
export const LEVELS = ["blocked", "review", "harmless"] as const;
export type Level = (typeof LEVELS)[number];

/** What `verify` says of one thing that the plan does to one address, such as "blocked: ttl changes from 1 to 300". */
export interface Assessment {
  readonly address: string;
  readonly level: Level;
  /**
   * The name by which tfmend.yaml accepts the change. It is an attribute such as `rules.action`, or a word such as
   * `create`, `destroy`, `replace`, `forget`, `missing` or `object`.
   */
  readonly change: string;
  readonly reason: string;
  /** The fingerprint of the values before and after. An acceptance that names it covers no other values. */
  readonly values?: string | undefined;
  /** The live value, which the configuration must set to change nothing. */
  readonly remedy?: LiveValue | undefined;
  /** For the change `order`, the addresses whose requests lose values if this update is applied first. */
  readonly spoils?: readonly string[] | undefined;
  /** The assessment is about a live field that neither the provider nor any known request has. */
  readonly isOutsideSchema?: true;
  /** Someone has changed the live value since the original state was written. */
  readonly isDrift?: true | undefined;
  /** The assessment is about later plans and applies, as for a recurring difference. */
  readonly isLasting?: true | undefined;
  /** The assessment is about what an apply has done, and not about a plan. */
  readonly isAfterApply?: true | undefined;
  /** The path that `ignore_changes` must name for the live object to stay as it is. */
  readonly ignore?: Path | undefined;
}

/** What the configuration must set for the live object to stay as it is. A null `value` means "leave it out". */
export interface LiveValue {
  readonly path: Path;
  readonly value: Json;
}

/** An assessment as it is reported, under its address. */
export interface AssessmentDetail extends Omit<Assessment, "address" | "isOutsideSchema"> {
  /** The live value (`remedy`) as one line of HCL. */
  readonly hcl?: string | undefined;
}

/** An object to which the apply sends a request. */
export interface PlannedWrite {
  readonly address: string;
  readonly why: string;
}

/** The result of comparing the API's replies after an apply with those that were recorded before it. */
export interface AfterApplyResult {
  readonly assessments: readonly Assessment[];
  /** A sentence that says what was compared, or why nothing was. */
  readonly summary: string;
}

/** The whole result of `verify`. */
export interface Verification {
  readonly formatVersion: 1;
  readonly verdict: "clean" | "review" | "blocked";
  /**
   * What the verdict rests on: the `plan` alone, also the `requests` of a dry run, or only the API's `replies` before
   * and after a finished apply.
   */
  readonly basis: "plan" | "requests" | "replies";
  readonly basisReason: string;
  /** `--as-planned` was given, so what the plan shows counts as intended, and only what it hides was judged. */
  readonly asPlanned?: true | undefined;
  /** After an apply, a sentence that says what was compared with the record, or why nothing was. */
  readonly afterApply?: string | undefined;
  /** One item for each address, at the level of its worst assessment. The worst addresses come first. */
  readonly changes: readonly {
    readonly address: string;
    readonly level: Level;
    readonly reason: string;
    readonly details: readonly AssessmentDetail[];
    /** Where the address's resource block is, if the configuration is available. */
    readonly location?: FileLocation | undefined;
  }[];
  readonly writes: readonly PlannedWrite[];
  /** The addresses that must be applied one at a time, before the rest. The list is empty if a plain apply is safe. */
  readonly applyFirst: readonly string[];
  /** What an apply would still do: record `moves` or imports, make only other `changes`, or `nothing`. */
  readonly pending: "nothing" | "changes" | "moves";
  readonly warnings: readonly string[];
  /** The other providers in the original state, which were not checked for lost objects and secrets. */
  readonly unchecked: readonly UncheckedProvider[];
}

/** The lines of advice that failed when the provider tried them. It maps each `adviceKey` to the reason. */
export type RefusedAdvice = ReadonlyMap<string, string>;

export const adviceKey = (address: string, path: Path): string => `${address} ${formatPath(path)}`;

/** The `change` of an assessment that says what a later update would do to an object that this plan does not write. */
export const LATER_UPDATE = "later update";

/** Returns the action that the user decided on for an instance in tfmend.yaml, such as `forget`, if there is one. */
export type FindDecision = (instance: Instance) => string | undefined;
