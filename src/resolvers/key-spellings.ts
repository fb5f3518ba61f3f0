// To find a live object without its ID, tfmend compares fields such as its name or IP address with those that the API
// lists. The API may spell a value differently from the configuration, such as `192.0.2.1/32` for `192.0.2.1`. So both
// sides are brought to one spelling first. A playbook chooses how, for each field: `spelling: { network: address }`.
import { domainToASCII } from "node:url";
import type { KeySpelling } from "../playbook-schema/api-schema.js";

/** For each kind of text that a playbook's `spelling` can name, this has the function that normalises it. */
export const NORMALISERS: Record<KeySpelling, (text: string) => string> = {
  host: normaliseHost,
  url: normaliseUrl,
  address: normaliseAddress,
  template: normalisePathTemplate,
  trimmed: (text) => text.trim(),
  pem: (text) => text.replace(/\s+/g, ""),
};

const PRINTABLE_ASCII = /^[\x20-\x7e]*$/;

/** Returns a host name in lower case and Punycode, with no dot at the end: `Example.COM.` becomes `example.com`. */
export function normaliseHost(host: string): string {
  const labels = host.toLowerCase().replace(/\.$/, "").split(".");
  return labels.map((label) => (PRINTABLE_ASCII.test(label) ? label : domainToASCII(label) || label)).join(".");
}

/**
 * Normalises a URL's scheme and host, and adds `/` to a bare host: `Example.com` becomes `example.com/`. Any other path
 * is left as it is, since `/a` and `/a/` are two pages.
 */
function normaliseUrl(url: string): string {
  // The scheme is optional, and may be a wildcard, as in `*://example.com/`.
  const [, scheme = "", host = "", path = ""] = /^([\w*]+:\/\/)?([^/]*)(.*)$/s.exec(url) ?? [];
  return scheme.toLowerCase() + normaliseHost(host) + (path || "/");
}

/**
 * Normalises an IP address or range, an AS number or a country code. For example, `192.0.2.1/32` becomes `192.0.2.1`,
 * `AS13335` becomes `13335`, and an IPv6 address gets its shortest form.
 */
function normaliseAddress(text: string): string {
  const [address = "", prefixLength] = text.toLowerCase().split("/");
  // The URL parser accepts only an IPv6 address in brackets, and returns that address in its shortest form.
  const ipv6Url = `http://[${address}]`;
  const isIpv6 = URL.canParse(ipv6Url);
  const normalised = isIpv6 ? new URL(ipv6Url).hostname : address.replace(/^as(?=\d+$)/, "");
  const isSingleAddress = prefixLength === undefined || prefixLength === (isIpv6 ? "128" : "32");
  return isSingleAddress ? normalised : `${normalised}/${prefixLength}`;
}

/**
 * Drops the names of a path's variables, which the API changes to `{var1}`, `{var2}` and so on, and any slash at the
 * end: `/users/{id}/` becomes `/users/{}`. The path `/` stays as it is.
 */
function normalisePathTemplate(path: string): string {
  return path.replace(/\{[^}]*\}/g, "{}").replace(/(?<=.)\/$/, "");
}
