// Parses and compares the numbers of provider releases. The user names the target, which is the release to upgrade to,
// with `--to` or in tfmend.yaml, or else it comes from the lock file. For example, `--to v5.22` means 5.22.0, and
// `--to 4.52.5` is refused because that is the old provider.
import lte from "semver/functions/lte.js";
import parse from "semver/functions/parse.js";
import { memoize } from "../base/memoize.js";
import { UserError } from "../base/user-error.js";

/** The target if a provider binary is used and nothing says which release it is. It counts as later than any other. */
export const UNKNOWN_RELEASE = "unknown";

/** The last release of the old provider, and the newest release that tfmend has measured: 4.52.5 and 5.22.0. */
interface ReleaseRange {
  readonly lastOldRelease: string;
  readonly newest: string;
}

/**
 * Returns "5.22.0" for the text 5.22.0, v5.22.0 or 5.22. Throws unless the text is one exact release that can be a
 * target. `origin` names the text's source in the error, such as "--to". `range` is undefined for a provider of which
 * tfmend has measured no release.
 */
export function parseRelease(text: string, origin: string, range: ReleaseRange | undefined): string {
  // semver needs three numbers, so 5.22 gets a ".0".
  const version = parse(text.trim().replace(/^(v?\d+\.\d+)$/, "$1.0"));
  if (version && isTargetRelease(version.version, range)) return version.version;
  const problem =
    version && range
      ? `tfmend repairs state for provider ${majorOf(range.lastOldRelease) + 1}.0.0 and later`
      : "that is not one exact release";
  throw new UserError("bad-target", `${origin} is ${JSON.stringify(text)}, but ${problem}.`, {
    help: `Name the release that you are moving to, such as ${range?.newest ?? "3.0.2"}.`,
  });
}

/**
 * Whether a release has a higher major number than the old provider. Without a `range`, any release can be a target.
 */
export function isTargetRelease(release: string, range: ReleaseRange | undefined): boolean {
  return !range || majorOf(release) > majorOf(range.lastOldRelease);
}

export function majorOf(release: string): number {
  return Number.parseInt(release, 10);
}

/** Each pair of releases is compared only once. */
const cachedIsAtLeast = memoize((release: string) =>
  memoize((minimum: string) => release === UNKNOWN_RELEASE || lte(minimum, release.replace(/-.*/, ""))),
);

/** Whether `release` is `minimum` or later. A pre-release such as 5.19.0-beta.1 counts as 5.19.0. */
export function isAtLeastRelease(release: string, minimum: string): boolean {
  return cachedIsAtLeast(release)(minimum);
}
