import {
  formatPath,
  holdsValue,
  isEmpty,
  isObject,
  type Json,
  type JsonObject,
  overlaps,
  type Path,
  patternOf,
  textOf,
} from "../base/json.js";
import { MASK, redact } from "../base/redact.js";
import { atMost, listed, oneLine } from "../base/words.js";
import { scopeOf } from "../playbook/import-id.js";
import type { Pack } from "../playbook/pack.js";
import type { Entry } from "../playbook/playbook-schema.js";
import { hiddenPaths } from "../playbook/secrets.js";
import type { Change, Plan } from "../terraform/plan/plan.js";
import { type Difference, diffValues } from "./diff-values.js";
import { nameOf } from "./pair-elements.js";
import type { Judgement } from "./verification.js";

const BOOKKEEPING = /^rules\.(?:id|ref)$|\.(?:version|status|last_updated|\w+_(?:at|on))$/;

export interface Update {
  readonly change: Change;
  readonly entry: Entry;
  readonly plan: Plan;
  readonly pack: Pack;
  /** Texts that the original state holds as secrets. */
  readonly secrets: readonly string[];
}

/** Tells the differences that change something from those that only spell it another way. */
export function judgeUpdate(update: Update): Judgement[] {
  const { change, entry } = update;
  // Nothing is switched off by default, so `enabled = false` always means something.
  const zeroIsAValue = (pattern: string): boolean =>
    /(?:^|\.)enabled$/.test(pattern) ||
    (entry.zeroIsAValue ?? []).some((known) =>
      known.endsWith(".*") ? pattern.startsWith(known.slice(0, -1)) : known === pattern,
    );
  return diffValues(change.before, change.after, { unknown: change.unknown, zeroIsAValue }).map((difference) => {
    const [level, reason] = judge(difference, update);
    return {
      address: change.label,
      level,
      change: isHidden(difference.path, update) ? String(difference.path[0]) : patternOf(difference.path),
      reason,
    };
  });
}

function judge(difference: Difference, update: Update): [Judgement["level"], string] {
  const { entry } = update;
  const { path } = difference;
  const hidden = isHidden(path, update);
  const name = hidden ? String(path[0]) : oneLine(formatPath(path));
  const show = (value: Json): string => (hidden && value !== null ? MASK : redact(describe(value), update.secrets));
  switch (difference.kind) {
    case "empty":
      return ["harmless", `${name}: null against an empty value.`];
    case "reordered":
      return entry.unordered?.includes(patternOf(path))
        ? ["harmless", `${name}: the same members in another order, which means nothing here.`]
        : ["review", `${name} changes its order.`];
    case "computed": {
      const fate = holdsValue(difference.before) ? unknownFate(path, update) : undefined;
      return fate
        ? ["review", `${name} is ${show(difference.before)}, and ${fate}.`]
        : ["harmless", `${name}: computed.`];
    }
    case "members": {
      const some = (values: readonly Json[]): string => listed(atMost(values.map(show), 8));
      const { leaving, joining } = difference;
      return [
        "review",
        `${name} ${listed([...(leaving.length ? [`loses ${some(leaving)}`] : []), ...(joining.length ? [`gains ${some(joining)}`] : [])])}.`,
      ];
    }
    case "value": {
      const known = knownReason(difference, update);
      if (known) return ["harmless", `${name}: ${known}.`];
      const order =
        name === entry.precedence
          ? ` The order of these resources ${keepsOrder(update, name) ? "stays the same once the whole plan is applied" : "changes"}.`
          : "";
      return ["review", `${name} changes from ${show(difference.before)} to ${show(difference.after)}.${order}`];
    }
  }
}

/** Why a value that becomes "known after apply" is more than the provider's bookkeeping; undefined where it is not. */
function unknownFate(path: Path, { change, entry, plan }: Update): string | undefined {
  const attribute = String(path[0]);
  const { kind } = plan.sourceOf(change, attribute);
  // A plan lists references by top-level attribute only, so further down the name must tell.
  if ((kind === "id-of" || kind === "expression") && (path.length === 1 || !BOOKKEEPING.test(patternOf(path)))) {
    return "will come from something that the apply changes";
  }
  const isOwn = attribute === entry.precedence || entry.neverComputed?.includes(attribute) === true;
  return isOwn && path.length === 1 ? "the configuration no longer sets it" : undefined;
}

function knownReason(
  { path, before, after }: Extract<Difference, { kind: "value" }>,
  { entry, change, plan, pack }: Update,
): string | undefined {
  const pattern = patternOf(path);
  const fits = (expected: Json | undefined, value: Json): boolean =>
    expected === undefined || expected === value || (expected === null && isEmpty(value));
  const known = entry.harmless?.find(
    ({ attribute, from, to }) => attribute === pattern && fits(from, before) && fits(to, after),
  );
  if (known) return known.reason;
  if (textOf(before) !== "" && textOf(before) === textOf(after)) return "the same number, stored another way";
  const spelling = entry.sameAs === undefined ? undefined : pack.logic.sameAs[entry.sameAs];
  if (!spelling || typeof before !== "string" || typeof after !== "string") return undefined;
  const findById = (id: string): JsonObject | undefined =>
    plan.changes.find((other) => other.before.id === id && other.before.name)?.before;
  const isSame = spelling({ attribute: pattern, before, after }, { ...change.before, ...change.after }, findById);
  return isSame ? "the same value, spelled another way" : undefined;
}

/** Compares this resource's rank among those of its type in the same zone or account, before and after. */
function keepsOrder({ change, plan, pack }: Update, attribute: string): boolean {
  const peers = plan.changes.filter(
    ({ address, before, action }) =>
      address.type === change.address.type &&
      (action === "update" || action === "no-op") &&
      scopeOf(pack.scopes, before) === scopeOf(pack.scopes, change.before),
  );
  const side = (peer: Change, when: "before" | "after"): number =>
    Math.sign(Number(peer[when][attribute] ?? peer.before[attribute]) - Number(change[when][attribute]));
  return peers.every((peer) => Object.is(side(peer, "before"), side(peer, "after")));
}

function isHidden(path: Path, { change, entry }: Update): boolean {
  const hidden = [change.before, change.after].flatMap((attributes) =>
    hiddenPaths(entry, { attributes, sensitivePaths: change.sensitive }),
  );
  // List elements are paired by content, so a mark on any element covers them all.
  const names = (steps: Path): Path => steps.filter((step) => typeof step === "string");
  return hidden.some((other) => overlaps(names(other), names(path)));
}

function describe(value: Json): string {
  const inner = nameOf(value) ?? withoutEmpties(value);
  const text = oneLine(JSON.stringify(inner));
  return text.length > 400 ? `a value of ${text.length} characters` : text;
}

function withoutEmpties(value: Json): Json {
  return isObject(value)
    ? Object.fromEntries(
        Object.entries(value)
          .filter(([, item]) => item !== null && item !== "")
          .map(([key, item]) => [key, withoutEmpties(item)]),
      )
    : value;
}
