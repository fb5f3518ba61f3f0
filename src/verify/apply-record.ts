// The record before an apply: a file with the API's reply for each object that the apply will write.
// record-objects.ts builds it, and check-applied.ts compares it with the live objects after the apply.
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
  isUpload: z.literal(true).optional(),
  /** The reply's result, with a hash in place of each secret. */
  reply: z.custom<Json>((value) => value !== undefined),
  /** The key with which the secrets in `reply` were hashed. */
  salt: z.string(),
  /** The patterns of the hashed values, such as `config.client_secret`. */
  hashed: z.array(z.string()),
  /** The attributes that are expected to change, such as `ttl`, because the plan or the dry run showed it. */
  foretold: z.array(z.string()),
});

const ApplyRecord = z.object({
  formatVersion: z.literal(1),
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

/** Adds the objects that a later plan will write. An object that is already recorded keeps its first reply. */
export function withLaterWrites(record: ApplyRecord, laterObjects: readonly RecordedObject[]): ApplyRecord {
  const keyOf = ({ address, path }: RecordedObject): string => `${address} ${path}`;
  const objects = new Map(record.objects.map((object) => [keyOf(object), object]));
  for (const object of laterObjects) {
    const first = objects.get(keyOf(object)) ?? object;
    const foretold = [...new Set([...first.foretold, ...object.foretold])];
    objects.set(keyOf(object), { ...first, foretold });
  }
  return { ...record, objects: [...objects.values()] };
}
