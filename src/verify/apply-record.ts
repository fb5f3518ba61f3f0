// An apply can lose a field that the provider never reads, and the next Terraform plan would still be empty. So before
// the apply, `verify` saves a record of the API's reply for each object that will be written, by default in
// .tfmend/ENV/before-apply.json. One object of the record looks like this:
//
//   { "address": "cloudflare_dns_record.www", "method": "PUT", "reply": { "ttl": 1, ... }, "foretold": ["ttl"], ... }
//
// This file reads and writes the record. record-objects.ts builds it, and check-applied.ts compares it with the live
// objects after the apply.
import { existsSync } from "node:fs";
import * as z from "zod";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { isObject, type Json, parseJson } from "../base/json.js";
import { UserError } from "../base/user-error.js";

/** What the API said of one object before the apply wrote it. */
const RecordedObject = z.object({
  address: z.string(),
  /** The method, path and headers are those of the request with which the apply writes the object. */
  method: z.string(),
  path: z.string(),
  headers: z.record(z.string(), z.string()).optional(),
  /** The object is written by uploading files, as a Worker's script is, and not by sending JSON. */
  isUpload: z.literal(true).optional(),
  /** The reply's result, with a hash in place of each secret. */
  reply: z.custom<Json>((value) => value !== undefined),
  /** The key with which the secrets in `reply` were hashed. */
  salt: z.string(),
  /** The paths of the hashed values, without list indexes, such as `config.client_secret`. */
  hashed: z.array(z.string()),
  /**
   * The attributes that are expected to change, such as `ttl`, because the plan or a dry run of the apply showed it.
   */
  foretold: z.array(z.string()),
});

const ApplyRecord = z.object({
  formatVersion: z.literal(1),
  /** The provider's address and the release that made the plan, such as `cloudflare/cloudflare` and 5.22.0. */
  provider: z.string(),
  release: z.string(),
  /** When the record was made. */
  at: z.string(),
  /** When the objects were found to be as expected. They are not compared again after that. */
  passedAt: z.string().optional(),
  objects: z.array(RecordedObject),
});

export type RecordedObject = z.output<typeof RecordedObject>;
export type ApplyRecord = z.output<typeof ApplyRecord>;

export function writeApplyRecord(path: string, record: ApplyRecord): Promise<void> {
  return writeAtomic(path, `${JSON.stringify(record, undefined, 2)}\n`);
}

/** Returns the record in a file, or undefined if there is no such file. */
export async function readApplyRecord(path: string): Promise<ApplyRecord | undefined> {
  if (!existsSync(path)) return undefined;
  const content = parseJson(decodeText(await readInput(path, "a record"), path));
  const { data } = ApplyRecord.safeParse(content);
  if (data) return data;
  const isNewer = isObject(content) && Number(content.formatVersion) > 1;
  if (isNewer) throw new UserError("bad-record", `${path} comes from a newer tfmend.`, { help: "Upgrade tfmend." });
  throw new UserError("bad-record", `${path} is not a record of the objects before an apply, or is damaged.`, {
    help: "Put back the file that `verify` wrote. Without it, nothing can be compared.",
  });
}

/**
 * Adds the objects that a later Terraform plan will write. An object that is already recorded keeps its first reply,
 * because an apply may have changed the object since. Its expected changes are those of both plans.
 */
export function withLaterWrites(record: ApplyRecord, laterObjects: readonly RecordedObject[]): ApplyRecord {
  const keyOf = ({ address, path }: RecordedObject): string => `${address} ${path}`;
  const objects = new Map(record.objects.map((object) => [keyOf(object), object]));
  for (const object of laterObjects) {
    const firstRecorded = objects.get(keyOf(object)) ?? object;
    const foretold = [...new Set([...firstRecorded.foretold, ...object.foretold])];
    objects.set(keyOf(object), { ...firstRecorded, foretold });
  }
  return { ...record, objects: [...objects.values()] };
}
