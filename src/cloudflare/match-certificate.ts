// To import a `cloudflare_custom_ssl`, `tfmend plan` must find it among the zone's live certificates
// (`matcher: certificate` in the playbook). The API never returns the certificate itself. So a live object matches if
// it expires in the same second as the PEM in the `certificate` attribute, and if that PEM names each of the live
// object's `hosts`.
import { X509Certificate } from "node:crypto";
import { type JsonObject, leafValues, textOf } from "../base/json.js";
import type { ObjectLookup, SearchMatches } from "../pack/lookup.js";

/** Returns the matching items, or undefined if there is no valid PEM to compare them with. */
export function matchCertificate(
  { objectToFind }: ObjectLookup,
  items: readonly JsonObject[],
): Promise<SearchMatches | undefined> {
  const certificate = parseCertificate(textOf(objectToFind.attributes.certificate));
  if (!certificate) return Promise.resolve(undefined);
  // The two fields read like "DNS:example.com, DNS:www.example.com" and "CN=example.com".
  const subjectWords = `${certificate.subjectAltName ?? ""}\n${certificate.subject}`.toLowerCase().split(/[\s,:=]+/);
  const isMatch = ({ hosts, expires_on: expiry }: JsonObject): boolean =>
    Date.parse(textOf(expiry)) === Date.parse(certificate.validTo) &&
    leafValues(hosts).every(({ value }) => subjectWords.includes(String(value).toLowerCase()));
  return Promise.resolve({ items: items.filter(isMatch), fields: ["hosts", "expiry"] });
}

function parseCertificate(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}
