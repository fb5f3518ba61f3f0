import type { Repair } from "./repair.js";

export interface CreateGroup {
  readonly status: "exists" | "not-checked" | "new";
  readonly title: string;
  readonly entries: readonly { address: string; reason: string }[];
}

/** What the plan still creates after the repair, by what is known of it. The unresolved ones have their own list. */
export function groupCreates({ created, existing = [], notChecked = [], unresolved }: Repair): CreateGroup[] {
  const open = new Set(unresolved.map(({ address }) => address));
  const isSettled = ({ address }: { address: string }): boolean => !open.has(address);
  const groups: CreateGroup[] = [
    { status: "exists", title: "Exists already, and the plan would create it", entries: existing.filter(isSettled) },
    { status: "not-checked", title: "Not checked, so it may exist already", entries: notChecked.filter(isSettled) },
    { status: "new", title: "Truly new, so the plan may create it", entries: created },
  ];
  return groups.filter(({ entries }) => entries.length > 0);
}
