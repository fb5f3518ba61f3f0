// Before an apply, `verify` saves the API's reply for each object in a file, to compare it with afterwards. A reply can
// contain secrets, such as an identity provider's `config.client_secret`. This file finds them, and replaces each with
// a hash, which still shows whether the secret has changed.
import { createHmac } from "node:crypto";
import { isObject, isWithinPatterns, type Json, leafValues, type Path, patternOf, valueAt } from "../../base/json.js";
import { isAllAsterisks, pathsToMask } from "../../playbook/secrets.js";
import type { TypeFacts } from "../../type-facts/type-facts.js";

const HASH_PREFIX = "hmac-sha256:";
/** For a field that no schema describes, its name is the only sign that it is a secret. */
const SECRET_NAME = /secret|token|passw|credential|authorization|signature|psk/i;
/** This is tested only on the last name of a path: `private_key` is a secret, but `cache_key.header` is not. */
const KEY_NAME = /(?:^|_)key$|[a-z]Key$/i;
/** Only a secret this long is searched for inside other texts. A shorter one could appear by chance. */
const MIN_EMBEDDED_SECRET_LENGTH = 8;
/** The parts of an uploaded object that hold the user's own script or data, which may contain a secret. */
const UPLOADED_CONTENT = ["content", "files.content", "value", "metadata"];

interface SecretsContext {
  readonly facts: TypeFacts;
  /** The secret texts of the state from before the upgrade. */
  readonly secrets: readonly string[];
  /** The object is written by uploading files, as a Worker's script is. */
  readonly isUpload: boolean;
}

/**
 * Returns the values in a reply that are secrets or may be. Each is named by its pattern, which is a path without list
 * indexes, such as `bindings.text`.
 */
export function secretPatternsIn(reply: Json, { facts, secrets, isUpload }: SecretsContext): string[] {
  const secretTexts = [...secrets, ...plannedSecrets(facts)];
  const isSecret = (path: Path, text: string): boolean =>
    facts.isSecret(path) ||
    secretTexts.some((secret) => containsSecret(text, secret)) ||
    hasSecretName(path) ||
    (isUpload && UPLOADED_CONTENT.includes(patternOf(path)));
  const secretLeaves = leafValues(reply).filter(
    ({ path, value }) => typeof value === "string" && value && isSecret(path, value),
  );
  return [...new Set(secretLeaves.map(({ path }) => patternOf(path)))];
}

function containsSecret(text: string, secret: string): boolean {
  return text === secret || (secret.length >= MIN_EMBEDDED_SECRET_LENGTH && text.includes(secret));
}

function hasSecretName(path: Path): boolean {
  const names = path.filter((step) => typeof step === "string");
  return names.some((name) => SECRET_NAME.test(name)) || KEY_NAME.test(names.at(-1) ?? "");
}

/** Returns the secret texts that the planned change has, before or after. */
function plannedSecrets({ change, typePlaybook }: TypeFacts): string[] {
  const secretLeaves = [change.before, change.after].flatMap((attributes) => {
    const secretPaths = pathsToMask(typePlaybook, { attributes, sensitivePaths: change.sensitive });
    return secretPaths.flatMap((path) => leafValues(valueAt(attributes, path)));
  });
  return secretLeaves.map(({ value }) => value).filter((value) => typeof value === "string");
}

/**
 * Replaces each text at or inside the patterns with its hash. Equal secrets get equal hashes, so two replies can still
 * be compared.
 *
 *   { config: { client_secret: "abc" } }
 *   ->
 *   { config: { client_secret: "hmac-sha256:..." } }
 */
export function hashSecrets(reply: Json, patterns: readonly string[], salt: string, path: Path = []): Json {
  const hashChild = (item: Json, step: string | number): Json => hashSecrets(item, patterns, salt, [...path, step]);
  if (Array.isArray(reply)) return reply.map(hashChild);
  if (isObject(reply))
    return Object.fromEntries(Object.entries(reply).map(([key, item]) => [key, hashChild(item, key)]));
  // "" and a mask such as "****" hide nothing, and the comparison must still recognise them.
  if (typeof reply !== "string" || reply === "" || isAllAsterisks(reply)) return reply;
  // Whatever is inside a pattern counts too: after a write, the API may spell `include: [...]` as
  // `include: { list: [...] }`.
  if (!isWithinPatterns(patternOf(path), patterns)) return reply;
  return HASH_PREFIX + createHmac("sha256", salt).update(reply).digest("hex");
}

export function containsHash(value: Json): boolean {
  return JSON.stringify(value).includes(`"${HASH_PREFIX}`);
}
