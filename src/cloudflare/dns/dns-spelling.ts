import { textOf } from "../../base/json.js";
import type { Spelling } from "../../pack/pack.js";
import { normalHost } from "../../resolvers/key-spellings.js";

const HOST_TYPES = ["CNAME", "MX", "NS", "PTR"];

/** The name as the API holds it: whole, with the zone. */
export function fullName(name: string, zone: string): string {
  const [host, apex] = [normalHost(name), normalHost(zone)];
  if (host === "@" || host === "") return apex;
  return host === apex || host.endsWith(`.${apex}`) ? host : `${host}.${apex}`;
}

/** One spelling for each value of a record's content. */
export function normalContent(type: string, content: string): string {
  if (HOST_TYPES.includes(type)) return normalHost(content);
  if (type === "TXT" || type === "SPF") return joinStrings(content);
  const address = `http://[${content}]`;
  return type === "AAAA" && URL.canParse(address) ? new URL(address).hostname : content;
}

/** The API quotes TXT content and splits it at 255 bytes, but older records have no quotes. */
function joinStrings(content: string): string {
  const STRING = /"((?:[^"\\]|\\.)*)"/gs;
  if (content.replace(STRING, "").trim() !== "") return content;
  const joined = [...content.matchAll(STRING)].map(([, text = ""]) => text).join("");
  // \DDD is one byte of UTF-8, so the text is unescaped as bytes.
  const bytes = Buffer.from(joined)
    .toString("latin1")
    .replace(/\\(\d{3}|.)/gs, (_, code: string) => (code.length === 3 ? String.fromCharCode(Number(code)) : code));
  return Buffer.from(bytes, "latin1").toString();
}

/** A record's name may be relative to its zone, and its content has several spellings. */
export const isSameRecordValue: Spelling = ({ attribute, before, after }, record, findById) => {
  if (attribute === "content") {
    const type = textOf(record.type);
    return normalContent(type, before) === normalContent(type, after);
  }
  if (attribute !== "name") return false;
  const zone = textOf(findById(textOf(record.zone_id))?.name);
  return fullName(before, zone) === fullName(after, zone);
};
