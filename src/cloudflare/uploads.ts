import { ApiError } from "../base/api-error.js";
import { isObject, type Json, type JsonObject, objectsIn, parseJson, textOf, valueAt } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import type { Client, Content } from "../pack/service.js";
import { partsOf, type Upload, type UploadPart } from "../pack/upload.js";

/** What an upload says of itself or of one deployment, and what a script keeps whatever is uploaded. */
const NO_SETTINGS = ["annotations", "assets", "body_part", "keep_assets", "keep_bindings", "main_module", "migrations"];

export const workerUpload: Upload = {
  async live(client, path) {
    const { result } = await client.get(`${path}/settings`);
    const parts = await partsOf(await contentAt(client, `${path}/content/v2`));
    return { ...settingsIn(result), ...scriptIn(parts), main_module: moduleIn(parts) };
  },
  sent(parts, live) {
    const metadata = parseJson(parts.find(({ name }) => name === "metadata")?.text ?? "");
    if (!isObject(metadata)) return undefined;
    const old = objectsIn(valueAt(live, ["bindings"]));
    const inherited = (binding: JsonObject): JsonObject => {
      const source = old.find(({ name }) => name === (binding.old_name ?? binding.name));
      return binding.type === "inherit" && source ? { ...source, name: textOf(binding.name) } : binding;
    };
    const given = objectsIn(metadata.bindings).map(inherited);
    const keptTypes: Json[] = [metadata.keep_bindings ?? []].flat();
    const kept = old.filter(
      ({ name, type = null }) => keptTypes.includes(type) && !given.some((one) => one.name === name),
    );
    const script = scriptIn(parts.filter(({ name }) => name !== "metadata"));
    return {
      ...settingsIn(metadata),
      bindings: [...given, ...kept],
      ...script,
      main_module: metadata.main_module ?? null,
    };
  },
};

export const snippetUpload: Upload = {
  async live(client, path) {
    return { files: filesIn(await partsOf(await contentAt(client, `${path}/content`))) };
  },
  sent: (parts) => ({ files: filesIn(parts) }),
};

/** An upload writes over a key's metadata and its expiry too. */
export const kvUpload: Upload = {
  async live(client, path) {
    const { text, headers } = await contentAt(client, path);
    const { result = null } = await client.get(path.replace("/values/", "/metadata/")).catch((error: unknown) => {
      if (error instanceof ApiError && error.kind === "absent") return { result: null };
      throw error;
    });
    return { value: text, metadata: asText(result), expiration: headers.expiration ?? null };
  },
  sent(parts) {
    const value = parts.find(({ name }) => name === "value" || name === "");
    const metadata = parseJson(parts.find(({ name }) => name === "metadata")?.text ?? "null");
    return value && { value: value.text, metadata: asText(metadata ?? null) };
  },
};

async function contentAt(client: Client, path: string): Promise<Content> {
  return (await client.get(path, { raw: true })).content ?? { text: "", headers: {} };
}

function settingsIn(object: Json | undefined): JsonObject {
  return Object.fromEntries(
    Object.entries(isObject(object) ? object : {}).filter(([name]) => !NO_SETTINGS.includes(name)),
  );
}

/** The provider takes the first part for the script, and has no place for other modules. */
function scriptIn([main, ...others]: readonly UploadPart[]): JsonObject {
  const files = others.map(({ name }) => name);
  return main ? { content: main.text, content_sha256: sha256(main.text), files } : {};
}

/** A service Worker's script comes as plain text, or under this name. */
function moduleIn([main]: readonly UploadPart[]): string | null {
  return main && main.name !== "" && main.name !== "script" ? main.name : null;
}

function filesIn(parts: readonly UploadPart[]): Json {
  return parts.flatMap(({ filename, text }) => (filename ? [{ name: filename, content: text }] : []));
}

/** As `jsonencode` spells it, with the keys in order. */
function asText(value: Json): string | null {
  const sorted = (_: string, item: Json): Json =>
    isObject(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item;
  return value === null || (isObject(value) && Object.keys(value).length === 0) ? null : JSON.stringify(value, sorted);
}
