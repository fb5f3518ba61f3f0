import lte from "semver/functions/lte.js";
import parse from "semver/functions/parse.js";
import { remember } from "../base/remember.js";
import { UserError } from "../base/user-error.js";

/** The target, where a binary answers whose release nothing names. It counts as the latest. */
export const UNKNOWN_RELEASE = "unknown";

/** The releases between which a provider's catalogs lead. */
interface Span {
  readonly previous: string;
  readonly newest: string;
}

/** Takes 5.22.0, v5.22.0 and 5.22. `origin` says where the text came from. */
export function parseRelease(text: string, origin: string, span: Span | undefined): string {
  const version = parse(text.trim().replace(/^(v?\d+\.\d+)$/, "$1.0"));
  if (version && isTarget(version.version, span)) return version.version;
  const problem =
    version && span
      ? `tfmend repairs state for provider ${majorOf(span.previous) + 1}.0.0 and later`
      : "that is not one exact release";
  throw new UserError("bad-target", `${origin} is ${JSON.stringify(text)}, but ${problem}.`, {
    help: `Name the release that you are moving to, such as ${span?.newest ?? "3.0.2"}.`,
  });
}

/** Whether a release is one to move to, and not one to come from. */
export function isTarget(release: string, span: Span | undefined): boolean {
  return !span || majorOf(release) > majorOf(span.previous);
}

export function majorOf(release: string): number {
  return Number.parseInt(release, 10);
}

const reachedBy = remember((release: string) =>
  remember((from: string) => release === UNKNOWN_RELEASE || lte(from, release.replace(/-.*/, ""))),
);

/** A beta counts as the release that it leads to. */
export function reaches(release: string, from: string): boolean {
  return reachedBy(release)(from);
}
