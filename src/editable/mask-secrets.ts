import { redact } from "../base/text/redact.js";

/** A secret this long is no word that HCL has by chance. */
const UNMISTAKABLE = 12;

/** Masks the secrets that a configuration spells out. */
export function maskSecrets(hcl: string, secrets: readonly string[]): string {
  const outside = redact(
    hcl,
    secrets.filter(({ length }) => length >= UNMISTAKABLE),
  );
  return outside.replace(/"(?:[^"\\\n]|\\.)*"/g, (quoted) =>
    secrets.includes(quoted.slice(1, -1)) ? redact(quoted, secrets) : quoted,
  );
}
