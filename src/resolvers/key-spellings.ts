import { domainToASCII } from "node:url";
import type { KeySpelling } from "../playbook-schema/api-schema.js";

/** For each kind of text, the one spelling that all its equal forms share. */
export const KEY_SPELLINGS: Record<KeySpelling, (text: string) => string> = {
  host: normalHost,
  url: normalUrl,
  address: normalAddress,
  // The API renames the variables of a path to {var1}, {var2} and so on.
  template: (path) => path.replace(/\{[^}]*\}/g, "{}").replace(/(?<=.)\/$/, ""),
  trimmed: (text) => text.trim(),
  pem: (text) => text.replace(/\s+/g, ""),
};

/** Lower case, in Punycode, with no dot at the end. */
export function normalHost(host: string): string {
  const labels = host.toLowerCase().replace(/\.$/, "").split(".");
  return labels.map((label) => (/^[\x20-\x7e]*$/.test(label) ? label : domainToASCII(label) || label)).join(".");
}

/** A bare host stands for its root. Any other path is compared as it is, since `/a` and `/a/` are two pages. */
function normalUrl(url: string): string {
  const [, scheme = "", host = "", path = ""] = /^([\w*]+:\/\/)?([^/]*)(.*)$/s.exec(url) ?? [];
  return scheme.toLowerCase() + normalHost(host) + (path || "/");
}

/** An IP address or range, an AS number or a country code. */
function normalAddress(text: string): string {
  const [address = "", length] = text.toLowerCase().split("/");
  const bracketed = `http://[${address}]`;
  const isSix = URL.canParse(bracketed);
  const spelled = isSix ? new URL(bracketed).hostname : address.replace(/^as(?=\d+$)/, "");
  const isOneAddress = length === undefined || length === (isSix ? "128" : "32");
  return isOneAddress ? spelled : `${spelled}/${length}`;
}
