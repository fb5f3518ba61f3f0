// `tfmend plan` looks up each object that a Terraform plan would create, and imports those that exist if it can. This
// file sorts the remaining creates under three headings, for REVIEW.md and the terminal. For example, a DNS record that
// the API does not list goes under "Truly new, so the plan may create it".
import type { Repair } from "./repair.js";

/** The creates under one heading. `status` says whether their live objects exist. */
export interface CreateGroup {
  readonly status: "exists" | "not-checked" | "new";
  readonly title: string;
  readonly creates: readonly { address: string; reason: string }[];
}

/**
 * Groups what the Terraform plan still creates after the repair by whether the live object exists. Unresolved addresses
 * are left out, since a report lists them separately.
 */
export function groupCreates({ created, existing = [], notChecked = [], unresolved }: Repair): CreateGroup[] {
  const unresolvedAddresses = new Set(unresolved.map(({ address }) => address));
  const isResolved = ({ address }: { address: string }): boolean => !unresolvedAddresses.has(address);
  const groups: CreateGroup[] = [
    { status: "exists", title: "Exists already, and the plan would create it", creates: existing.filter(isResolved) },
    { status: "not-checked", title: "Not checked, so it may exist already", creates: notChecked.filter(isResolved) },
    { status: "new", title: "Truly new, so the plan may create it", creates: created },
  ];
  return groups.filter((group) => group.creates.length > 0);
}
