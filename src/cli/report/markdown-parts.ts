// Small parts that the Markdown reports of `analyse` and `verify` share.
import { markdownCode, markdownProse } from "../../base/text/markdown.js";
import { formatFileLocation } from "../../configuration/configuration.js";
import type { LocatedAddress } from "./text-parts.js";

/** Returns text such as "`cloudflare_record.www` at `main.tf:12`". */
export function markdownAddress({ address, location }: LocatedAddress): string {
  return markdownCode(address) + (location ? ` at ${markdownCode(formatFileLocation(location))}` : "");
}

export function markdownWarning(warning: string): string {
  return `> **Warning:** ${markdownProse(warning)}`;
}
