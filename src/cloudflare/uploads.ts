// `verify`'s dry run compares each write of the provider with the live object. A Worker's script, a snippet and a KV
// value are written as multipart uploads and not as JSON. For each, this file returns the live object before and after
// an upload, in the same form, such as `{ files: [{ name, content }] }` for a snippet. A playbook names one as in
// `upload: worker`.
import { ApiError } from "../base/api-error.js";
import { isObject, type Json, type JsonObject, objectsIn, parseJson, textOf, valueAt } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import type { RawContent, ReadOnlyClient } from "../pack/service.js";
import { parseUploadParts, type UploadLogic, type UploadPart } from "../pack/upload.js";

/**
 * The fields of a Worker's metadata that are not compared as settings. They describe only the upload or one deployment,
 * or the script keeps them whatever is uploaded.
 */
const NOT_SETTINGS = [
  "annotations",
  "assets",
  "body_part",
  "keep_assets",
  "keep_bindings",
  "main_module",
  "migrations",
];

/** A Worker's upload has a part named "metadata" with its settings as JSON, and a part for each file. */
export const workerUpload: UploadLogic = {
  async readLiveObject(client, path) {
    const { result: settings } = await client.get(`${path}/settings`);
    const files = await parseUploadParts(await readContent(client, `${path}/content/v2`));
    return { ...workerSettings(settings), ...scriptAttributes(files), main_module: mainModuleName(files) };
  },
  objectAfterUpload(parts, live) {
    const metadata = parseJson(parts.find(({ name }) => name === "metadata")?.text ?? "");
    if (!isObject(metadata)) return undefined;
    const files = parts.filter(({ name }) => name !== "metadata");
    return {
      ...workerSettings(metadata),
      bindings: bindingsAfterUpload(metadata, objectsIn(valueAt(live, ["bindings"]))),
      ...scriptAttributes(files),
      main_module: metadata.main_module ?? null,
    };
  },
};

export const snippetUpload: UploadLogic = {
  async readLiveObject(client, path) {
    const parts = await parseUploadParts(await readContent(client, `${path}/content`));
    return { files: snippetFiles(parts) };
  },
  objectAfterUpload: (parts) => ({ files: snippetFiles(parts) }),
};

/** Uploading a KV value also overwrites the key's metadata and its expiry, so those are compared too. */
export const kvUpload: UploadLogic = {
  async readLiveObject(client, path) {
    const { text, headers } = await readContent(client, path);
    const { result = null } = await client.get(path.replace("/values/", "/metadata/")).catch((error: unknown) => {
      if (error instanceof ApiError && error.kind === "absent") return { result: null };
      throw error;
    });
    return { value: text, metadata: encodeKvMetadata(result), expiration: headers.expiration ?? null };
  },
  objectAfterUpload(parts) {
    // A body that is not multipart comes as one part with an empty name, and is the value itself.
    const valuePart = parts.find(({ name }) => name === "value" || name === "");
    if (!valuePart) return undefined;
    const metadata = parseJson(parts.find(({ name }) => name === "metadata")?.text ?? "null");
    return { value: valuePart.text, metadata: encodeKvMetadata(metadata ?? null) };
  },
};

async function readContent(client: ReadOnlyClient, path: string): Promise<RawContent> {
  const { content } = await client.get(path, { raw: true });
  return content ?? { text: "", headers: {} };
}

function workerSettings(metadata: Json | undefined): JsonObject {
  if (!isObject(metadata)) return {};
  return Object.fromEntries(Object.entries(metadata).filter(([name]) => !NOT_SETTINGS.includes(name)));
}

/**
 * Returns the bindings that a Worker has after an upload. An uploaded binding of the type "inherit" copies a live one.
 * A live binding that is not uploaded is kept only if `keep_bindings` lists its type.
 */
function bindingsAfterUpload(metadata: JsonObject, liveBindings: readonly JsonObject[]): JsonObject[] {
  const resolveInherited = (binding: JsonObject): JsonObject => {
    if (binding.type !== "inherit") return binding;
    const source = liveBindings.find(({ name }) => name === (binding.old_name ?? binding.name));
    return source ? { ...source, name: textOf(binding.name) } : binding;
  };
  const uploaded = objectsIn(metadata.bindings).map(resolveInherited);
  const keptTypes: Json[] = [metadata.keep_bindings ?? []].flat();
  const kept = liveBindings.filter(
    ({ name, type = null }) => keptTypes.includes(type) && !uploaded.some((binding) => binding.name === name),
  );
  return [...uploaded, ...kept];
}

/**
 * The provider treats the first file as the script. The provider has no place for other modules, so only their names
 * are listed.
 */
function scriptAttributes([script, ...otherFiles]: readonly UploadPart[]): JsonObject {
  if (!script) return {};
  return { content: script.text, content_sha256: sha256(script.text), files: otherFiles.map(({ name }) => name) };
}

/**
 * Returns the name of the script's part, such as "worker.mjs". Returns null for a service Worker, whose script comes as
 * plain text (a part without a name) or as a part named "script".
 */
function mainModuleName([script]: readonly UploadPart[]): string | null {
  return script && script.name !== "" && script.name !== "script" ? script.name : null;
}

function snippetFiles(parts: readonly UploadPart[]): Json {
  const files: JsonObject[] = [];
  for (const { filename, text } of parts) if (filename) files.push({ name: filename, content: text });
  return files;
}

/** Returns the metadata as Terraform's `jsonencode` writes it, with sorted keys. An empty object counts as none. */
function encodeKvMetadata(metadata: Json): string | null {
  if (metadata === null || (isObject(metadata) && Object.keys(metadata).length === 0)) return null;
  const withSortedKeys = (_: string, value: Json): Json =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return JSON.stringify(metadata, withSortedKeys);
}
