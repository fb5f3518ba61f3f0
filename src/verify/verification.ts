// The types of what `tfmend verify` finds in a Terraform plan. Its rules make assessments, such as:
//
//   { address: "cloudflare_dns_record.www", level: "blocked", change: "ttl", reason: "ttl changes from 1 to 300. ..." }
//
// A `Verification` groups them by address, and the worst level decides its verdict. It is printed by `--format json`,
// and its `changes` are stored in last-plan.json, so the names of these properties are part of those formats.
import { formatPath, type Json, type Path } from "../base/json.js";
import type { FileLocation } from "../configuration/configuration.js";
import type { Instance, UncheckedProvider } from "../state/state.js";

/** The levels of an assessment, the worst first. */
export const LEVELS = ["blocked", "review", "harmless"] as const;
export type Level = (typeof LEVELS)[number];

/** What `verify` says of one thing that the plan does to one address. */
export interface Assessment {
  readonly address: string;
  readonly level: Level;
  /**
   * The name by which tfmend.yaml accepts the change. It is an attribute such as `rules.action`, or a word such as
   * `create`, `destroy`, `replace`, `forget`, `missing` or `object`.
   */
  readonly change: string;
  readonly reason: string;
  /**
   * A hash of the values before and after. An item under `accept` in tfmend.yaml that has it covers no other values.
   */
  readonly values?: string | undefined;
  /** The live value, which the configuration must set to change nothing. `tfmend fix` writes it. */
  readonly remedy?: LiveValue | undefined;
  /**
   * The addresses whose requests lose values if this update is applied first, because of a bug in the provider. It is
   * set only if `change` is `order`.
   */
  readonly spoils?: readonly string[] | undefined;
  /** An update leaves out a live field that the provider has no attribute for, and that is probably no setting. */
  readonly isOutsideSchema?: true;
  /** Someone has changed the live value outside Terraform, since the state from before the upgrade was written. */
  readonly isDrift?: true | undefined;
  /**
   * The problem outlasts this apply: later plans would show the update again, or any upload would delete a secret that
   * was set outside Terraform.
   */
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

/** An assessment as the report lists it, under its address. */
export interface AssessmentDetail extends Omit<Assessment, "address" | "isOutsideSchema"> {
  /** The live value (`remedy`) as one line of HCL. */
  readonly hcl?: string | undefined;
}

/** An object to which the apply sends a request. */
export interface PlannedWrite {
  readonly address: string;
  /** Why Terraform plans the write, such as "Live, and not in the configuration: comment." */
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
   * What the verdict rests on: the `plan` alone, also the `requests` that the provider sent in a dry run of the apply,
   * or only the API's `replies` before and after a finished apply.
   */
  readonly basis: "plan" | "requests" | "replies";
  /** The basis in words, such as "the plan alone, with no dry run, because the plan errored". */
  readonly basisReason: string;
  /** `--as-planned` was given, so what the plan shows counts as intended, and only what it hides was judged. */
  readonly asPlanned?: true | undefined;
  /**
   * After an apply, a sentence that says how many objects were compared with their earlier replies, or why none was.
   */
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
  /** The other providers in the state from before the upgrade, which were not checked for lost objects and secrets. */
  readonly unchecked: readonly UncheckedProvider[];
}

/**
 * The lines of HCL, such as `ttl = 1`, that must not be advised because they failed when the provider tried them. The
 * key is an `adviceKey`, and the value is the sentence to show instead.
 */
export type RefusedAdvice = ReadonlyMap<string, string>;

export const adviceKey = (address: string, path: Path): string => `${address} ${formatPath(path)}`;

/** The `change` of an assessment that says what a later update would do to an object that this plan does not write. */
export const LATER_UPDATE = "later update";

/** Returns the action that the user decided on for an instance in tfmend.yaml, such as `forget`, if there is one. */
export type FindDecision = (instance: Instance) => string | undefined;
