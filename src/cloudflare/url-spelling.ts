// `tfmend fix` adds a slash to a redirect's source URL that has no path, because v5 refuses `example.com` and requires
// `example.com/`. Both mean the same URL, and this test tells `tfmend verify` so (`sameAs: source-url` in a playbook).
import type { SameValueTest } from "../pack/pack.js";

const URL_WITHOUT_PATH = /^(?:https?:\/\/)?[^/]+$/;

/** Returns true if the only change to a `source_url` is that slash. */
export const isSameSourceUrl: SameValueTest = ({ attribute, before, after }) =>
  attribute.endsWith("source_url") && URL_WITHOUT_PATH.test(before) && after === `${before}/`;
