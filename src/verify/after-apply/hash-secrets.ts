import { createHmac } from "node:crypto";
import { isObject, isWithin, type Json, leaves, type Path, patternOf, valueAt } from "../../base/json.js";
import { hiddenPaths, isConcealed } from "../../playbook/secrets.js";
import type { TypeFacts } from "../../type-facts/type-facts.js";

const HASH_PREFIX = "hmac-sha256:";
/** For a field that no schema describes, its name is the only sign. */
const SECRET_NAME = /secret|token|passw|credential|authorization|signature|psk/i;
/** This counts only as the name of the text itself: `private_key` is a secret, and the object `cache_key` holds none. */
const KEY_NAME = /(?:^|_)key$|[a-z]Key$/i;
/** A shorter secret could be part of any text by chance. */
const SHORTEST_CONTAINED = 8;
/** The parts of an upload that hold the user's own script or data. */
const UPLOADED = ["content", "files.content", "value", "metadata"];

interface Known {
  readonly facts: TypeFacts;
  /** The secrets of the original state. */
  readonly secrets: readonly string[];
  readonly isUpload: boolean;
}

/** The places in a reply that hold a secret, or may, as patterns such as `bindings.text`. */
export function secretPlaces(reply: Json, { facts, secrets, isUpload }: Known): string[] {
  const texts = [...secrets, ...plannedSecrets(facts)];
  const holdsSecret = (text: string): boolean =>
    texts.some((secret) => text === secret || (secret.length >= SHORTEST_CONTAINED && text.includes(secret)));
  const isSecret = (path: Path, text: string): boolean =>
    facts.isHidden(path) ||
    holdsSecret(text) ||
    isNamedSecret(path) ||
    (isUpload && UPLOADED.includes(patternOf(path)));
  const found = leaves(reply).filter(({ path, value }) => typeof value === "string" && value && isSecret(path, value));
  return [...new Set(found.map(({ path }) => patternOf(path)))];
}

function isNamedSecret(path: Path): boolean {
  const names = path.filter((step) => typeof step === "string");
  return names.some((name) => SECRET_NAME.test(name)) || KEY_NAME.test(names.at(-1) ?? "");
}

function plannedSecrets({ change, entry: typePlaybook }: TypeFacts): string[] {
  return [change.before, change.after]
    .flatMap((attributes) =>
      hiddenPaths(typePlaybook, { attributes, sensitivePaths: change.sensitive }).map((path) =>
        valueAt(attributes, path),
      ),
    )
    .flatMap((value) => leaves(value).map((leaf) => leaf.value))
    .filter((value) => typeof value === "string");
}

/** Equal secrets get equal hashes, so two replies can still be compared. */
export function hashSecrets(reply: Json, places: readonly string[], salt: string, path: Path = []): Json {
  const inner = (item: Json, step: string | number): Json => hashSecrets(item, places, salt, [...path, step]);
  if (Array.isArray(reply)) return reply.map(inner);
  if (isObject(reply)) return Object.fromEntries(Object.entries(reply).map(([key, item]) => [key, inner(item, key)]));
  if (typeof reply !== "string" || reply === "" || isConcealed(reply)) return reply;
  // After a write, the API may spell `include: [...]` as `include: { list: [...] }`.
  if (!isWithin(patternOf(path), places)) return reply;
  return HASH_PREFIX + createHmac("sha256", salt).update(reply).digest("hex");
}

export function holdsHash(value: Json): boolean {
  return JSON.stringify(value).includes(`"${HASH_PREFIX}`);
}
