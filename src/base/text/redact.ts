// Keeps secrets out of tfmend's messages. An error from Terraform, the provider or the API can quote a token or a value
// from the state, so such text goes through `redact` before it is shown.

export const MASK = "(sensitive)";

/**
 * Replaces each secret in a text, also if the secret is escaped as in JSON or in a URL. A secret of fewer than 3
 * characters is not replaced, because it would match parts of ordinary words.
 *
 *   "bad token abc123", ["abc123"]  ->  "bad token (sensitive)"
 */
export function redact(text: string, secrets: Iterable<string>): string {
  const foundSpellings = new Set<string>();
  for (const secret of secrets) {
    for (const spelling of spellingsOf(secret)) {
      if (spelling.length >= 3 && text.includes(spelling)) foundSpellings.add(spelling);
    }
  }
  // The longest goes first, because one secret may contain another.
  const longestFirst = [...foundSpellings].sort((a, b) => b.length - a.length);
  return longestFirst.reduce((masked, spelling) => masked.replaceAll(spelling, MASK), text);
}

/** Returns the ways in which a program may print a secret. */
function spellingsOf(secret: string): string[] {
  const asInJson = JSON.stringify(secret).slice(1, -1);
  // `encodeURIComponent` throws on half of a surrogate pair, which `toWellFormed` replaces.
  const asInUrl = encodeURIComponent(secret.toWellFormed());
  // A long secret is often printed wrapped or cut short, so each of its lines is masked by itself as well.
  const longLines = secret.split("\n").filter((line) => line.length >= 16);
  return [secret, asInJson, asInUrl, ...longLines];
}
