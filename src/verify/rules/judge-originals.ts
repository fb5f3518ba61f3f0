// A Terraform plan says nothing about what is no longer in the state. So this rule of `verify` starts from the original
// state, from before the upgrade. It checks that each of its objects is still managed, is still the same object, and
// still has its secrets. For example, an import cannot bring back a service token's `client_secret`, so that is blocked
// with "The secret client_secret is gone from the state, and cannot be read again."
import {
  findValues,
  hasNonZeroValue,
  leafValues,
  type Path,
  pathsOverlap,
  patternOf,
  valueAt,
} from "../../base/json.js";
import { type Playbook, successorsOf } from "../../playbook/playbook.js";
import { findUnrecoverableSecrets } from "../../playbook/secrets.js";
import type { Instance } from "../../state/state.js";
import type { Change } from "../../terraform-plan/plan.js";
import type { OriginalMatch } from "../match-originals.js";
import type { Assessment, FindDecision } from "../verification.js";

/**
 * `matches` pairs the `originals` with the changes that now manage their objects. `findDecision` returns the action
 * that the user chose for an instance in tfmend.yaml, such as `forget`.
 */
export function judgeOriginals(
  originals: readonly Instance[],
  matches: readonly OriginalMatch[],
  playbook: Playbook,
  findDecision: FindDecision,
): Assessment[] {
  // An instance has no match if it has no resource of its own after the upgrade, such as a split tunnel. It may leave
  // the state if its type's playbook or the user says so.
  const matched = new Set(matches.map(({ instance }) => instance));
  const mayLeaveState = (instance: Instance): boolean =>
    playbook.forType(instance.type).removed?.action === "forget" || findDecision(instance) !== undefined;
  const unaccountedFor = originals.filter((instance) => !matched.has(instance) && !mayLeaveState(instance));
  return [
    ...unaccountedFor.map((instance) => assessMissing(instance, instance.type, playbook)),
    ...matches.flatMap((match) => judgeMatch(match, playbook, findDecision(match.instance))),
  ];
}

function judgeMatch(match: OriginalMatch, playbook: Playbook, decision: string | undefined): Assessment[] {
  const { instance, type, change, isOtherObject } = match;
  if (!change) return decision === "forget" ? [] : [assessMissing(instance, type, playbook)];
  // `judgeActions` reports every other action.
  if (change.action !== "no-op" && change.action !== "update") return [];
  const address = change.label;
  const typePlaybook = playbook.forType(instance.type);
  const assessments: Assessment[] = [];

  // A successor is a type that replaces the old one. A user who has made a decision has chosen the type and the ID.
  const successorTypes = successorsOf(typePlaybook, instance.attributes).map((successor) => successor.type);
  const hasExpectedType = change.address.type === instance.type || successorTypes.includes(change.address.type);
  if (successorTypes.length > 0 && !hasExpectedType && !decision) {
    const reason = `${instance.label} is a ${type}, and has been moved to another type.`;
    assessments.push({ address, level: "blocked", change: "object", reason });
  } else if (isOtherObject && !decision) {
    const reason = `It manages an object with another ID than ${instance.label} did.`;
    assessments.push({ address, level: "review", change: "object", reason });
  }

  const renames = typePlaybook.renames ?? {};
  const lostSecrets = secretPathsOf(instance, playbook).filter((path) => !keepsSecret(change, instance, path, renames));
  for (const name of new Set(lostSecrets.map(patternOf))) {
    const reason = `The secret ${name} is gone from the state, and cannot be read again${decision ? ", as you decided" : ""}.`;
    assessments.push({ address, level: decision ? "harmless" : "blocked", change: name, reason });
  }
  return assessments;
}

/**
 * Returns the paths of an instance's secrets that cannot be read again. The provider's playbooks list those. For a
 * provider without playbooks, every value that the state marks as sensitive may be such a secret.
 */
function secretPathsOf({ type, attributes, sensitivePaths }: Instance, playbook: Playbook): Path[] {
  const markedPatterns = playbook.pack.playbooks.length > 0 ? [] : sensitivePaths.map(patternOf);
  return findUnrecoverableSecrets(playbook.forType(type), attributes, markedPatterns);
}

/** Returns whether the state still has an original secret after the change, at any path, or a new one in its place. */
function keepsSecret(
  { before, after, unknown, sensitive }: Change,
  original: Instance,
  secretPath: Path,
  renames: Readonly<Record<string, string>>,
): boolean {
  // The old provider stored "" for a secret that was not set.
  const secrets = leafValues(valueAt(original.attributes, secretPath)).filter(({ value }) => value !== "");
  // A stored value that the plan shows as "known after apply" is not counted as lost.
  const storedAndUnknown = leafValues(before).filter(({ path }) => unknown.some((outer) => pathsOverlap(outer, path)));
  const remaining = [...leafValues(after), ...storedAndUnknown];
  if (secrets.every((secret) => remaining.some(({ value }) => value === secret.value))) return true;

  // A new sensitive value in the secret's place is a rotation, which the plan's diff shows.
  const oldPattern = patternOf(secretPath);
  const replacements = findValues(after, renames[oldPattern] ?? oldPattern);
  return replacements.some(
    ({ path, value }) => hasNonZeroValue(value) && sensitive.some((marked) => pathsOverlap(marked, path)),
  );
}

function assessMissing(instance: Instance, expectedType: string, playbook: Playbook): Assessment {
  const secretNames = secretPathsOf(instance, playbook).map(patternOf);
  const missingObject = expectedType === instance.type ? "it" : `its ${expectedType}`;
  const orItsSecrets = secretNames.length > 0 ? ` or for its secret ${secretNames.join(", ")}` : "";
  const reason = `The original state held it, and nothing in the plan accounts for ${missingObject}${orItsSecrets}. Import it, or decide \`forget\` in tfmend.yaml.`;
  return { address: instance.label, level: "blocked", change: "missing", reason };
}
