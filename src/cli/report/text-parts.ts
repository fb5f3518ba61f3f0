// Small parts that the text reports share.
import { oneLine } from "../../base/text/words.js";
import { type FileLocation, formatFileLocation } from "../../configuration/configuration.js";
import { wrap } from "../terminal/layout.js";
import { paint } from "../terminal/output.js";

/** A resource's address, and the file and line of its block if those are known. */
export interface LocatedAddress {
  readonly address: string;
  readonly location?: FileLocation | undefined;
}

/** Returns `cloudflare_record.www (main.tf:12)`. If that is too wide, the location goes on a line of its own. */
export function addressLine({ address, location }: LocatedAddress, indent: string): string {
  const addressText = indent + oneLine(address);
  if (!location) return addressText;
  const locationText = `(${oneLine(formatFileLocation(location))})`;
  // `wrap` could break at a space inside the address or the path. So the width is tested with two rows of "x" that have
  // the same lengths.
  const isTooWide = wrap(`${"x".repeat(addressText.length)} ${"x".repeat(locationText.length)}`).includes("\n");
  const separator = isTooWide ? `\n${indent}  ` : " ";
  return addressText + separator + paint.dim(locationText);
}

/** Returns a bold heading that starts with a coloured label, such as `[2/9]` or `repair[renamed-type]`. */
export function heading(label: string, colour: (text: string) => string, title: string): string {
  // The colour is added after wrapping, so that its escape codes do not count towards the width.
  const text = wrap(`${label} ${title}`, "", "  ");
  return colour(label) + paint.bold(text.slice(label.length));
}
