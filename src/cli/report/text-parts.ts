import { oneLine } from "../../base/text/words.js";
import { formatPlace, type Place } from "../../configuration/configuration.js";
import { wrap } from "../terminal/layout.js";
import { paint } from "../terminal/output.js";

export interface LocatedAddress {
  readonly address: string;
  readonly location?: Place | undefined;
}

/** An address, and its place in the configuration beside it or, where that is too wide, below it. */
export function addressLine({ address, location }: LocatedAddress, indent: string): string {
  const line = indent + oneLine(address);
  if (!location) return line;
  const place = `(${oneLine(formatPlace(location))})`;
  const isTooWide = wrap(`${"x".repeat(line.length)} ${"x".repeat(place.length)}`).includes("\n");
  return line + (isTooWide ? `\n${indent}  ` : " ") + paint.dim(place);
}

/** A heading whose first word has a colour of its own. */
export function heading(label: string, colour: (text: string) => string, title: string): string {
  const text = wrap(`${label} ${title}`, "", "  ");
  return colour(label) + paint.bold(text.slice(label.length));
}
