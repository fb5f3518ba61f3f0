// The old provider kept some secrets in resources of their own, and the new provider joins them into a list of their
// parent. For example, a v4 `cloudflare_worker_secret` named `API_KEY` is now an item in the `bindings` of its Worker.
// This rule of `verify` checks that the Terraform plan gives each parent the secrets that it had.
//
// Which parent a secret belongs to is taken only from the original state, from before the upgrade. So the rule also
// finds a secret that the conversion has given to the wrong Worker.
import { groupBy } from "../../base/group-by.js";
import { type Path, pathsOverlap } from "../../base/json.js";
import { formatList } from "../../base/text/words.js";
import type { JoinLogic, Secret } from "../../pack/inline-logic.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Instance } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { fingerprintOf } from "../acceptance.js";
import type { Assessment } from "../verification.js";

/** The secrets that separate resources gave one parent in the original state. */
export interface JoinedSecrets {
  /** The provider-specific code that finds the secrets in the parent's list. */
  readonly logic: JoinLogic;
  readonly secrets: readonly Secret[];
}

/** Returns the joined secrets of a change's object, or undefined if its type is not a parent of such secrets. */
type FindJoinedSecrets = (change: Change) => JoinedSecrets | undefined;

/** Groups the secrets of the original state by parent once, and returns a function that looks a parent up. */
export function joinedSecretsFinder(originals: readonly Instance[], playbook: Playbook): FindJoinedSecrets {
  const joins = Object.entries(playbook.pack.logic.joins).map(([name, logic]) => {
    // The playbook of a secret's old type names its logic, as in `removed: { joins: worker-secret }`.
    const children = originals.filter(({ type }) => playbook.forType(type).removed?.joins === name);
    return { logic, childrenByParent: groupBy(children, ({ attributes }) => logic.keyOfChild(attributes)) };
  });
  return ({ address, before }) => {
    const join = joins.find(({ logic }) => logic.parentTypes.includes(address.type));
    if (!join) return undefined;
    const { logic, childrenByParent } = join;
    const children = childrenByParent.get(logic.keyOfParent(before)) ?? [];
    return { logic, secrets: children.map(({ attributes }) => logic.secretOf(attributes)) };
  };
}

/**
 * Blocks a secret that has no value, and one that has another value than it had. It also blocks a secret that its
 * parent's list lacks, unless the parent is set to keep unlisted secrets.
 */
export function judgeJoinedSecrets(plan: Plan, findJoinedSecrets: FindJoinedSecrets): Assessment[] {
  const parents = plan.changes.filter(({ action }) => action === "update" || action === "no-op");
  return parents.flatMap((change) => {
    const joinedSecrets = findJoinedSecrets(change);
    return joinedSecrets ? judgeParent(change, joinedSecrets) : [];
  });
}

function judgeParent({ label, after, unknown }: Change, joinedSecrets: JoinedSecrets): Assessment[] {
  const { logic, secrets: originalSecrets } = joinedSecrets;
  const { attribute } = logic;
  // If `bindings` or `bindings[0]` is known only after apply, the plan does not say which secrets the list will have.
  const isListOrItemUnknown = unknown.some((path) => path.length <= 2 && path[0] === attribute);
  if (isListOrItemUnknown) return [];
  const plannedSecrets = logic.secretsIn(after);

  const assessments: Assessment[] = [];
  const blockIfAny = (secrets: readonly Secret[], toReason: (names: string) => string): void => {
    if (secrets.length === 0) return;
    const names = secrets.map(({ name }) => name);
    // tfmend.yaml accepts the change by this hash. The sentence is part of it, so to reword the sentence would void
    // users' acceptances. Only names are hashed, so `hasSecret` is false.
    const values = fingerprintOf([attribute, toReason(""), names], false);
    assessments.push({
      address: label,
      level: "blocked",
      change: attribute,
      reason: toReason(formatList(names)),
      values,
    });
  };

  const isKnown = (path: Path): boolean => !unknown.some((unknownPath) => pathsOverlap(unknownPath, path));
  const withoutValue = plannedSecrets.filter(({ value, path }) => value === undefined && isKnown(path));
  blockIfAny(
    withoutValue,
    (names) =>
      `In \`${attribute}\`, the secret ${names} has no value, so an upload would not keep the live one. Give it its value.`,
  );

  const hasOtherValue = ({ name, value }: Secret): boolean =>
    value !== undefined && originalSecrets.some((original) => original.name === name && original.value !== value);
  blockIfAny(
    plannedSecrets.filter(hasOtherValue),
    (names) =>
      `In \`${attribute}\`, the secret ${names} does not have the value that the original state held for this object.`,
  );

  if (!logic.keepsUnlistedSecrets(after)) {
    const missing = originalSecrets.filter((original) => !plannedSecrets.some(({ name }) => name === original.name));
    blockIfAny(
      missing,
      (names) => `\`${attribute}\` lacks the secret ${names}, which this object had. The next upload takes it away.`,
    );
  }
  return assessments;
}
