// A DNS record's name and content can be written in several ways. In the zone example.com, "www" and "WWW.example.com"
// are the same name. These functions reduce each value to one spelling, so that a lookup finds the live record, and so
// that `verify` does not take another spelling for a change (`sameAs: dns-record` in the playbook).
import { textOf } from "../../base/json.js";
import type { SameValueTest } from "../../pack/pack.js";
import { normaliseHost } from "../../resolvers/key-spellings.js";

/** The record types whose content is a hostname. */
const HOSTNAME_TYPES = ["CNAME", "MX", "NS", "PTR"];

/**
 * Returns a record's name as the API stores it, with the zone: "www" is "www.example.com", and "@" is "example.com".
 */
export function fullRecordName(name: string, zoneName: string): string {
  const host = normaliseHost(name);
  const apex = normaliseHost(zoneName);
  if (host === "@" || host === "") return apex;
  return host === apex || host.endsWith(`.${apex}`) ? host : `${host}.${apex}`;
}

/** Returns the one spelling in which a record's content is compared, such as "mx.example.net" for "MX.example.net.". */
export function normalizeContent(type: string, content: string): string {
  if (HOSTNAME_TYPES.includes(type)) return normaliseHost(content);
  if (type === "TXT" || type === "SPF") return unquoteTxt(content);
  // The URL parser writes an IPv6 address in its shortest form.
  const url = `http://[${content}]`;
  return type === "AAAA" && URL.canParse(url) ? new URL(url).hostname : content;
}

/**
 * The API quotes TXT content and splits it every 255 bytes, but older records have no quotes.
 *
 *   "v=spf1 " "-all"  ->  v=spf1 -all
 */
function unquoteTxt(content: string): string {
  const QUOTED_STRING = /"((?:[^"\\]|\\.)*)"/gs;
  const hasUnquotedText = content.replace(QUOTED_STRING, "").trim() !== "";
  if (hasUnquotedText) return content;
  const joined = [...content.matchAll(QUOTED_STRING)].map(([, text = ""]) => text).join("");
  // An escape such as \195 is one byte of UTF-8, so the text is unescaped as bytes.
  const bytes = Buffer.from(joined)
    .toString("latin1")
    .replace(/\\(\d{3}|.)/gs, (_, code: string) => (code.length === 3 ? String.fromCharCode(Number(code)) : code));
  return Buffer.from(bytes, "latin1").toString();
}

/** Returns whether a change to a record's `name` or `content` only spells the same value in another way. */
export const isSameRecordValue: SameValueTest = ({ attribute, before, after }, record, findById) => {
  if (attribute === "content") {
    const type = textOf(record.type);
    return normalizeContent(type, before) === normalizeContent(type, after);
  }
  if (attribute !== "name") return false;
  // The zone's name is known only if the zone is in the Terraform plan too. Otherwise it is "", and "www" differs from
  // "www.example.com".
  const zoneName = textOf(findById(textOf(record.zone_id))?.name);
  return fullRecordName(before, zoneName) === fullRecordName(after, zoneName);
};
