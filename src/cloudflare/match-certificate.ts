import { X509Certificate } from "node:crypto";
import { type JsonObject, leaves, textOf } from "../base/json.js";
import type { Lookup, Matches } from "../pack/lookup.js";

/** The API never returns an uploaded certificate, only its hosts and the second at which it expires. */
export function matchCertificate({ wanted }: Lookup, items: readonly JsonObject[]): Promise<Matches | undefined> {
  const certificate = parse(textOf(wanted.attributes.certificate));
  if (!certificate) return Promise.resolve(undefined);
  const names = `${certificate.subjectAltName ?? ""}\n${certificate.subject}`.toLowerCase().split(/[\s,:=]+/);
  const isSame = ({ hosts, expires_on: expiry }: JsonObject): boolean =>
    Date.parse(textOf(expiry)) === Date.parse(certificate.validTo) &&
    leaves(hosts).every(({ value }) => names.includes(String(value).toLowerCase()));
  return Promise.resolve({ items: items.filter(isSame), fields: ["hosts", "expiry"] });
}

function parse(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}
