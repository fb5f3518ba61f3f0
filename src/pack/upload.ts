import type { Json } from "../base/json.js";
import type { Client, Content } from "./service.js";

/** One part of a multipart body. */
export interface UploadPart {
  readonly name: string;
  readonly filename: string | undefined;
  readonly text: string;
}

/** How to compare an upload with what is live. Both sides come out under the names of the provider's attributes. */
export interface Upload {
  /** `path` is the one that the upload goes to. */
  live(client: Client, path: string): Promise<Json>;
  /** What would be live afterwards. Undefined where the parts are not as expected. */
  sent(parts: readonly UploadPart[], live: Json): Json | undefined;
}

/** A body that is not multipart is one part without a name. */
export async function partsOf({ text, headers }: Content): Promise<UploadPart[]> {
  const whole = [{ name: "", filename: undefined, text }];
  if (!headers["content-type"]?.startsWith("multipart/form-data")) return whole;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- The advice against it is for bodies that do not fit in memory.
  const form = await new Response(text, { headers }).formData().catch(() => undefined);
  if (!form) return whole;
  return Promise.all(
    [...form].map(async ([name, value]) =>
      typeof value === "string"
        ? { name, filename: undefined, text: value }
        : { name, filename: value.name, text: await value.text() },
    ),
  );
}
