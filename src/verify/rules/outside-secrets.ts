// A secret that was set outside Terraform, such as with a deployment tool, is in no state and no configuration. The API
// never returns its value, so once the secret is lost, nothing can bring it back. These functions find the applies that
// would delete one. `outsideSecrets` in a type's playbook says where the type can have such secrets:
//
// - In a map, such as a Pages project's `env_vars`. The Terraform plan shows the loss, and `ignore_changes` prevents
//   it.
// - In a list, such as a Worker's `bindings`. Only the request in a dry run of the apply shows the loss, and the
//   argument under `keptBy` prevents it: `keep_bindings = ["secret_text"]`.
import {
  findValues,
  formatPath,
  isEmpty,
  isObject,
  type Json,
  leafValues,
  objectsIn,
  type Path,
  patternOf,
  valueAt,
} from "../../base/json.js";
import { formatList, oneLine } from "../../base/text/words.js";
import { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import { conditionHolds } from "../../playbook/condition.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Change } from "../../terraform-plan/plan.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { elementName } from "../../type-facts/pair-elements.js";
import { fingerprintOf } from "../acceptance.js";
import type { ChangeContext } from "../change-context.js";
import { hclLine } from "../values/difference-describer.js";
import type { Assessment } from "../verification.js";

/** `in` names the map or the list, and `when` says which of its items are secrets. Only a list has `keptBy`. */
type OutsideSecretsRule = NonNullable<TypePlaybook["outsideSecrets"]>;

/**
 * Returns the paths of the live secrets that the plan would delete from a map, and that the state from before the
 * upgrade did not have. An example is `deployment_configs.production.env_vars["KEY"]`.
 */
export function secretsDeletedByPlan({ facts, original }: ChangeContext): Path[] {
  const rule = facts.typePlaybook.outsideSecrets;
  if (!rule || rule.keptBy) return [];
  const { before, after } = facts.change;
  const wasManaged = (name: unknown): boolean =>
    leafValues(original?.attributes).some(({ path }) => path.at(-1) === name);
  const liveSecrets = findValues(before, `${rule.in}.*`).filter(({ value }) => isSecretItem(value, rule));
  const paths = liveSecrets.map(({ path }) => path);
  return paths.filter((path) => valueAt(after, path) === undefined && !wasManaged(path.at(-1)));
}

/** Blocks the loss, and names that one key of the map for `ignore_changes`, which leaves the other keys managed. */
export function assessSecretDeletedByPlan(path: Path, { facts }: ChangeContext): Assessment {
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

/**
 * Returns the names of the secrets that a request would drop from a list, and that no state has. If the request adds or
 * removes any other item too, this returns none, and the caller reports the difference as a whole.
 */
export function secretsDroppedByRequest(difference: Difference, { facts, joinedSecrets }: ChangeContext): string[] {
  const rule = facts.typePlaybook.outsideSecrets;
  if (!rule?.keptBy || difference.kind !== "members" || patternOf(difference.path) !== rule.in) return [];
  const { removed, added } = difference;
  const storedItems = objectsIn(facts.change.before[rule.in]);
  // `joinedSecrets` has the secrets that were resources of their own under the old provider.
  const managedNames = [...storedItems, ...(joinedSecrets?.secrets ?? [])].map(({ name }) => name);
  const secretNames = removed.filter((item) => isSecretItem(item, rule)).map(elementName);
  const outsideNames = secretNames.filter((name) => name !== undefined).filter((name) => !managedNames.includes(name));
  const dropsOnlyOutsideSecrets = outsideNames.length === removed.length && added.length === 0;
  return dropsOnlyOutsideSecrets ? outsideNames : [];
}

/**
 * Blocks the loss if this plan uploads the object, and otherwise asks for a review. It advises the `keptBy` argument.
 */
export function assessSecretsDroppedByRequest(names: readonly string[], { facts }: ChangeContext): Assessment {
  const { in: listName = "", keptBy = {} } = facts.typePlaybook.outsideSecrets ?? {};
  const [argument, value] = Object.entries(keptBy)[0] ?? ["", null];
  const liveValue = { path: [argument], value };
  const isUploadedNow = facts.change.action === "update";
  const areSecrets = names.length === 1 ? "is a secret that was" : "are secrets that were";
  const upload = isUploadedNow ? "this upload" : "the next upload";
  return {
    address: facts.change.label,
    level: isUploadedNow ? "blocked" : "review",
    change: listName,
    reason: `${formatList(names.map(oneLine))} ${areSecrets} set outside Terraform, and ${upload} would delete that. To keep it, set \`${hclLine(liveValue)}\`.`,
    values: fingerprintOf([listName, [...names]], false),
    remedy: liveValue,
    // Every later upload has the same problem.
    isLasting: true,
  };
}

/**
 * Returns whether this plan leaves an object alone, but a later write could delete secrets that were set outside
 * Terraform, because the block lacks the `keptBy` argument.
 */
export function mayDropSecretsLater({ action, address, after }: Change, playbook: Playbook): boolean {
  const keptBy = playbook.forType(address.type).outsideSecrets?.keptBy;
  return action === "no-op" && keptBy !== undefined && Object.keys(keptBy).some((name) => isEmpty(after[name]));
}

function isSecretItem(item: Json, { when }: OutsideSecretsRule): boolean {
  return isObject(item) && conditionHolds(when, item);
}
