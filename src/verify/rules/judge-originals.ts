import { findValues, holdsValue, leaves, overlaps, type Path, patternOf, valueAt } from "../../base/json.js";
import { type Playbook, successorsOf } from "../../playbook/playbook.js";
import { findSecrets } from "../../playbook/secrets.js";
import type { Instance } from "../../state/state.js";
import type { Change } from "../../terraform-plan/plan.js";
import type { Match } from "../match-originals.js";
import type { Assessment, FindDecision } from "../verification.js";

/** Whether each original object is still managed, is still the same object, and still has its secrets. */
export function judgeOriginals(
  originals: readonly Instance[],
  matches: readonly Match[],
  playbook: Playbook,
  decided: FindDecision,
): Assessment[] {
  const matched = new Set(matches.map(({ instance }) => instance));
  const removed = originals
    .filter((instance) => !matched.has(instance))
    .flatMap((instance): Assessment[] => {
      const isSettled = playbook.forType(instance.type).removed?.action === "forget" || decided(instance) !== undefined;
      return isSettled ? [] : [missing(instance, instance.type, playbook)];
    });
  return [...removed, ...matches.flatMap((match) => judgeMatch(match, playbook, decided(match.instance)))];
}

function judgeMatch(
  { instance, type, change, isOtherObject }: Match,
  playbook: Playbook,
  decision: string | undefined,
): Assessment[] {
  if (!change) return decision === "forget" ? [] : [missing(instance, type, playbook)];
  if (change.action !== "no-op" && change.action !== "update") return [];
  const address = change.label;
  const typePlaybook = playbook.forType(instance.type);
  const assessments: Assessment[] = [];

  const successors = successorsOf(typePlaybook, instance.attributes).map((successor) => successor.type);
  const isPlaybooks = change.address.type === instance.type || successors.includes(change.address.type);
  if (successors.length && !isPlaybooks && !decision) {
    assessments.push({
      address,
      level: "blocked",
      change: "object",
      reason: `${instance.label} is a ${type}, and has been moved to another type.`,
    });
  } else if (isOtherObject && !decision) {
    assessments.push({
      address,
      level: "review",
      change: "object",
      reason: `It manages an object with another ID than ${instance.label} did.`,
    });
  }

  const lost = secretsIn(instance, playbook).filter(
    (path) => !survives(instance, path, change, typePlaybook.renames ?? {}),
  );
  for (const name of new Set(lost.map(patternOf))) {
    const reason = `The secret ${name} is gone from the state, and cannot be read again${decision ? ", as you decided" : ""}.`;
    assessments.push({ address, level: decision ? "harmless" : "blocked", change: name, reason });
  }
  return assessments;
}

/** A pack's playbooks list the secrets that cannot be read again. Without them, every marked value may be one. */
function secretsIn({ type, attributes, sensitivePaths }: Instance, playbook: Playbook): Path[] {
  const marked = playbook.pack.playbooks.length > 0 ? [] : sensitivePaths.map(patternOf);
  return findSecrets(playbook.forType(type), attributes, marked);
}

function survives(
  instance: Instance,
  path: Path,
  { before, after, unknown, sensitive }: Change,
  renames: Readonly<Record<string, string>>,
): boolean {
  const secrets = leaves(valueAt(instance.attributes, path)).filter(({ value }) => value !== "");
  const kept = [
    ...leaves(after),
    ...leaves(before).filter((leaf) => unknown.some((other) => overlaps(other, leaf.path))),
  ];
  if (secrets.every((secret) => kept.some(({ value }) => value === secret.value))) return true;
  // A new value in its place is a rotation, which the diff shows.
  const pattern = patternOf(path);
  return findValues(after, renames[pattern] ?? pattern).some(
    (found) => holdsValue(found.value) && sensitive.some((other) => overlaps(other, found.path)),
  );
}

function missing(instance: Instance, type: string, playbook: Playbook): Assessment {
  const secrets = secretsIn(instance, playbook).map(patternOf);
  const what = type === instance.type ? "it" : `its ${type}`;
  const reason = `The original state held it, and nothing in the plan accounts for ${what}${secrets.length ? ` or for its secret ${secrets.join(", ")}` : ""}. Import it, or decide \`forget\` in tfmend.yaml.`;
  return { address: instance.label, level: "blocked", change: "missing", reason };
}
