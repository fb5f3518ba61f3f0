import { X509Certificate } from "node:crypto";
import { type JsonObject, leafValues, textOf } from "../base/json.js";
import type { ObjectLookup, SearchMatches } from "../pack/lookup.js";

/**
 * Finds the live object for an uploaded certificate. The API never returns the certificate itself, so this compares its
 * hosts and the second at which it expires.
 */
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
