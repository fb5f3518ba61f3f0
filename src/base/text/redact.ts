export const MASK = "(sensitive)";

/**
 * Replaces each secret wherever it appears in another program's output, also if JSON, Go or a URL has escaped it. Text
 * of fewer than 3 characters is never replaced.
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
  const asInUrl = encodeURIComponent(secret.toWellFormed());
  // A long secret is often printed wrapped or cut short, so each of its lines is masked by itself as well.
  const longLines = secret.split("\n").filter((line) => line.length >= 16);
  return [secret, asInJson, asInUrl, ...longLines];
}
