// In `verify`'s dry run, the provider sends its writes to a local server, and tfmend compares each with the live
// object. Some resources, such as a Worker's script, are written by uploading files and not by sending JSON. For those,
// the playbook names an `UploadLogic`, as in `upload: worker`, which makes the two comparable.
import type { Json } from "../base/json.js";
import type { RawContent, ReadOnlyClient } from "./service.js";

/** One part of a multipart body. */
export interface UploadPart {
  readonly name: string;
  readonly filename: string | undefined;
  readonly text: string;
}

/** Both methods return an object under the names of the provider's attributes, such as `{ content, bindings }`. */
export interface UploadLogic {
  /** Reads the live object. `path` is the path that the upload is sent to. */
  readLiveObject(client: ReadOnlyClient, path: string): Promise<Json>;
  /** Returns what the live object would be after the upload, or undefined if the parts are not as expected. */
  objectAfterUpload(parts: readonly UploadPart[], live: Json): Json | undefined;
}

/** Splits a multipart body into its parts. Any other body is returned as one part with an empty name. */
export async function parseUploadParts({ text, headers }: RawContent): Promise<UploadPart[]> {
  const asOnePart = [{ name: "", filename: undefined, text }];
  if (!headers["content-type"]?.startsWith("multipart/form-data")) return asOnePart;
  // `formData` is deprecated only for bodies that do not fit in memory.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  const form = await new Response(text, { headers }).formData().catch(() => undefined);
  if (!form) return asOnePart;
  return Promise.all(
    [...form].map(async ([name, value]) =>
      typeof value === "string"
        ? { name, filename: undefined, text: value }
        : { name, filename: value.name, text: await value.text() },
    ),
  );
}
