import type { Pack } from "../pack/pack.js";
import type { Playbook } from "../playbook/playbook.js";
import type { InstanceCase } from "./case.js";

export interface Finding {
  readonly rule: string;
  readonly severity: "error" | "warning" | "info";
  /** What is so, and what follows. Instances with one cause share it, so reports can group them. */
  readonly message: string;
  /** What to do. */
  readonly help: string;
  /** The message in a few words, for a report that lists many under the rule's title. */
  readonly brief?: string;
  /** Something live can break although the plan looks fine. */
  readonly danger?: boolean;
  /** No safe repair exists, so the action is `manual`. */
  readonly blocks?: boolean;
}

/** What came of really importing an instance's ID on a scratch copy. */
export type ImportTrial =
  { readonly kind: "same"; readonly id: string } | { readonly kind: "failed"; readonly why: string };

/** What a rule may know beyond the one case. */
export interface Estate {
  readonly target: string;
  readonly pack: Pack;
  readonly playbook: Playbook;
  /** Whether the provider binary itself gave the answers. */
  readonly wasAsked: boolean;
  /** Whether no entry is to reach another type through a `moved` block. */
  readonly avoidsMoves: boolean;
  readonly trialOf: (label: string) => ImportTrial | undefined;
  /** The other cases that end up at an address. */
  rivalsFor(instanceCase: InstanceCase, label: string): readonly InstanceCase[];
  /** Whether the repair puts an instance into the resource that this case is yet to move into. */
  isMoveCancelled(instanceCase: InstanceCase): boolean;
}

export interface Rule {
  /** Also its heading in docs/reference/rules.md. */
  readonly id: string;
  readonly title: string;
  /** What mends its errors where the repair of the state does not. */
  readonly mendedBy?: "configuration" | "release";
  check(instanceCase: InstanceCase, estate: Estate): Omit<Finding, "rule">[];
}
