// A secret that was set outside Terraform, such as with a deployment tool, is in no state and no configuration. The API
// never returns its value, so once it is lost nothing can bring it back.
import {
  findValues,
  formatPath,
  isEmpty,
  isObject,
  type Json,
  leaves,
  objectsIn,
  type Path,
  patternOf,
  valueAt,
} from "../../base/json.js";
import { listed, oneLine } from "../../base/text/words.js";
import { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import { holds } from "../../playbook/condition.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Change } from "../../terraform-plan/plan.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { nameOf } from "../../type-facts/pair-elements.js";
import { fingerprintOf } from "../acceptance.js";
import type { Update } from "../update.js";
import { hclLine } from "../values/describe-difference.js";
import type { Assessment } from "../verification.js";

type Rule = NonNullable<TypePlaybook["outsideSecrets"]>;

/** The places of the live secrets that the plan would delete, and that the original state never held. */
export function plannedAway({ facts, original }: Update): Path[] {
  const rule = facts.entry.outsideSecrets;
  if (!rule || rule.keptBy) return [];
  const { before, after } = facts.change;
  const wasManaged = (name: unknown): boolean => leaves(original?.attributes).some(({ path }) => path.at(-1) === name);
  return findValues(before, `${rule.in}.*`)
    .filter(({ value }) => isSecret(value, rule))
    .filter(({ path }) => valueAt(after, path) === undefined && !wasManaged(path.at(-1)))
    .map(({ path }) => path);
}

/** `ignore_changes` for one key of a map leaves that secret alone, and the other keys managed. */
export function judgePlannedAway(path: Path, { facts }: Update): Assessment {
  const name = oneLine(String(path.at(-1)));
  return {
    address: facts.change.label,
    level: "blocked",
    change: patternOf(path),
    reason: `The secret ${name} was set outside Terraform, and the apply would delete it. \`tfmend fix\` adds it to \`ignore_changes\`.`,
    values: fingerprintOf(formatPath(path), false),
    ignore: path,
  };
}

/** The names of the members that a request would drop, where all of them are secrets that no state lists. */
export function droppedByRequest(difference: Difference, { facts, joined }: Update): string[] {
  const rule = facts.entry.outsideSecrets;
  if (!rule?.keptBy || difference.kind !== "members" || patternOf(difference.path) !== rule.in) return [];
  const stored = objectsIn(facts.change.before[rule.in]);
  const managed = [...stored, ...(joined?.secrets ?? [])].map(({ name }) => name);
  const names = difference.leaving.map((member) => (isSecret(member, rule) ? nameOf(member) : undefined));
  const outside = names.filter((name) => name !== undefined).filter((name) => !managed.includes(name));
  return outside.length === names.length && difference.joining.length === 0 ? outside : [];
}

export function judgeDropped(names: readonly string[], { facts }: Update): Assessment {
  const { in: list = "", keptBy = {} } = facts.entry.outsideSecrets ?? {};
  const [[name, value] = ["", null]] = Object.entries(keptBy);
  const remedy = { path: [name], value };
  const isWritten = facts.change.action === "update";
  const what = `${listed(names.map(oneLine))} ${names.length === 1 ? "is a secret that was" : "are secrets that were"} set outside Terraform`;
  return {
    address: facts.change.label,
    level: isWritten ? "blocked" : "review",
    change: list,
    reason: `${what}, and ${isWritten ? "this" : "the next"} upload would delete that. To keep it, set \`${hclLine(remedy)}\`.`,
    values: fingerprintOf([list, [...names]], false),
    remedy,
    isLasting: true,
  };
}

/** Whether a later write of an object that this plan leaves alone may delete such secrets. */
export function mayDropLater({ action, address, after }: Change, playbook: Playbook): boolean {
  const keptBy = playbook.forType(address.type).outsideSecrets?.keptBy;
  return action === "no-op" && keptBy !== undefined && Object.keys(keptBy).some((name) => isEmpty(after[name]));
}

function isSecret(member: Json, { when }: Rule): boolean {
  return isObject(member) && holds(when, member);
}
