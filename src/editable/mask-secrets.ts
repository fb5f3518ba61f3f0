// Hides the secrets of a state in the diffs and todos that `tfmend fix` prints. If "test" is a secret, it is masked in
// `secret = "test"`, and stays in `name = "test.example.com"`.
import { redact } from "../base/text/redact.js";

/** A secret of at least this length does not appear in HCL by chance. */
const LONG_SECRET_LENGTH = 12;
const QUOTED_STRING = /"(?:[^"\\\n]|\\.)*"/g;

/**
 * Masks the secrets that appear in HCL. A long secret is masked anywhere. A short one is masked only if it is a whole
 * quoted string, because it could also be an ordinary word, such as `test`.
 */
export function maskSecrets(hcl: string, secrets: readonly string[]): string {
  const longSecrets = secrets.filter(({ length }) => length >= LONG_SECRET_LENGTH);
  return redact(hcl, longSecrets).replace(QUOTED_STRING, (quoted) =>
    secrets.includes(quoted.slice(1, -1)) ? redact(quoted, secrets) : quoted,
  );
}
