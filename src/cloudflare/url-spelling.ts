import type { Spelling } from "../pack/pack.js";

/** v5 refuses a redirect from `example.com`, and wants `example.com/`. An empty path is the same as `/`. */
export const isSameSourceUrl: Spelling = ({ attribute, before, after }) =>
  attribute.endsWith("source_url") && /^(?:https?:\/\/)?[^/]+$/.test(before) && after === `${before}/`;
