// The types for the rules of `tfmend analyse`. A rule looks at one case, which is all that the analysis knows of one
// instance, and returns findings. For example, `renamed-type` returns this message for a `cloudflare_record`: "In
// provider 5.22.0, this cloudflare_record is a cloudflare_dns_record."
import type { Pack } from "../pack/pack.js";
import type { Playbook } from "../playbook/playbook.js";
import type { InstanceCase } from "./case.js";

/** One thing that a rule says about a state entry. */
export interface Finding {
  /** The ID of the rule, such as `renamed-type`. */
  readonly rule: string;
  readonly severity: "error" | "warning" | "info";
  /** Says what is wrong and what follows. Instances with the same cause share the text, so reports can group them. */
  readonly message: string;
  /** Says what to do. */
  readonly help: string;
  /** The message in a few words, for a report that lists many findings under the rule's title. */
  readonly brief?: string;
  /** Whether something live can break although the Terraform plan looks fine. */
  readonly danger?: boolean;
  /** Whether no safe repair exists, which makes the entry's action `manual`. */
  readonly blocks?: boolean;
}

/** A finding as a rule returns it. `checkCase` adds the rule's ID. */
export type RuleFinding = Omit<Finding, "rule">;

/**
 * The result of a trial import, which imports an entry's `id` into a temporary copy of the state. tfmend tries that for
 * a provider whose API it cannot ask. `same` means that the import returned the object that the entry describes.
 */
export type ImportTrial =
  { readonly kind: "same"; readonly id: string } | { readonly kind: "failed"; readonly why: string };

/** What a rule can use besides the case that it checks. */
export interface RuleContext {
  /** The release of the target provider, such as `5.22.0`. */
  readonly target: string;
  /** All that tfmend has for this provider, such as its API client and the measurements of its releases. */
  readonly pack: Pack;
  /** What the YAML playbooks say of the provider's types. */
  readonly playbook: Playbook;
  /** Whether the provider binary was asked about the entries. If not, its answers were predicted from measurements. */
  readonly wasBinaryAsked: boolean;
  /** Whether the strategy is `convert` or `reimport`, which do without `moved` blocks between types. */
  readonly avoidsMovesBetweenTypes: boolean;
  /** Returns the result of the trial import for the instance at an address, if there was one. */
  readonly importTrialOf: (label: string) => ImportTrial | undefined;
  /** Returns the other cases that are at the address `label` when `instanceCase` gets there, or that go there too. */
  conflictingCasesAt(label: string, instanceCase: InstanceCase): readonly InstanceCase[];
  /**
   * Whether the resource that a case is to move into already has an instance after the repair. Terraform then ignores a
   * `moved` block for the whole resource.
   */
  isMoveCancelled(instanceCase: InstanceCase): boolean;
}

/** A pure function from a case to findings, with a name. */
export interface Rule {
  /** The ID is also the rule's heading in docs/reference/rules.md. */
  readonly id: string;
  /** The heading under which a report lists the entries that the rule flags. */
  readonly title: string;
  /**
   * What must change to fix the rule's errors, which decides their label in a report. It is not set if the repair of
   * the state, or a decision in tfmend.yaml, fixes them.
   */
  readonly fixedBy?: "configuration" | "release";
  check(instanceCase: InstanceCase, context: RuleContext): RuleFinding[];
}
