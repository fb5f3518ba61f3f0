import type { SameValueTest } from "../pack/pack.js";

const URL_WITHOUT_PATH = /^(?:https?:\/\/)?[^/]+$/;

/** v5 refuses a redirect from `example.com`, and requires `example.com/`. Both mean the same URL. */
export const isSameSourceUrl: SameValueTest = ({ attribute, before, after }) =>
  attribute.endsWith("source_url") && URL_WITHOUT_PATH.test(before) && after === `${before}/`;
