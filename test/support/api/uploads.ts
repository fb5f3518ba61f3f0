// Workers, snippets and KV values go up as multipart, and their content comes back without an envelope.
import { parseUploadParts } from "../../../src/pack/upload.js";
import { nameOf } from "./store.js";

const SCRIPT = /^(.*\/workers\/scripts\/[^/]+)(?:\/(content\/v2|settings|bindings|secrets))?$/;
const SNIPPET = /^(.*\/snippets\/(?!snippet_rules)[^/]+)(\/content)?$/;
const VALUE = /\/kv\/namespaces\/[^/]+\/(values|metadata)\/.+$/;
const BOUNDARY = "loopback";

/**
 * `{ result }` for a reply in an envelope, `{ raw }` for one without, and nothing for a request about something else.
 */
export async function answerUpload(store, request) {
  const { path } = request;
  const service = /^(.*\/workers)\/services\/([^/]+)$/.exec(path);
  const script = service && store[`${service[1]}/scripts/${service[2]}`];
  if (script) return { result: { default_environment: { script: summaryOf(script) } } };
  if (SCRIPT.test(path)) return answerScript(store, request, ...SCRIPT.exec(path).slice(1));
  if (SNIPPET.test(path)) return answerSnippet(store, request, ...SNIPPET.exec(path).slice(1));
  return VALUE.test(path) ? answerValue(store, request) : undefined;
}

async function answerScript(store, { method, body, headers }, path, view) {
  if (method === "PUT" && !view) {
    const parts = await parseUploadParts({ text: body, headers });
    const metadata = JSON.parse(parts.find(({ name }) => name === "metadata")?.text ?? "{}");
    const { main_module, body_part, keep_bindings, bindings, ...settings } = metadata;
    // A binding's name is a variable of the script, so there is one of each name.
    const isListed = (name) => bindings?.some((binding) => binding.name === name);
    const kept = (store[path]?.bindings ?? []).filter(
      ({ name, type }) => keep_bindings?.includes(type) && !isListed(name),
    );
    const content = parts.find(({ name }) => name === (main_module ?? body_part ?? ""))?.text;
    const defaults = { logpush: false, usage_model: "standard" };
    store[path] = {
      id: nameOf(path),
      ...defaults,
      ...settings,
      // The specification has no empty mode, and the provider's refresh expects `{}` where none is set.
      placement: settings.placement?.mode ? settings.placement : {},
      bindings: [...(bindings ?? []), ...kept],
      main_module,
      content,
    };
    return { result: summaryOf(store[path]) };
  }
  const script = store[path];
  if (script?.content === undefined) return undefined;
  if (method === "PUT" && view === "secrets") {
    const secret = JSON.parse(body);
    script.bindings = [...script.bindings.filter(({ name }) => name !== secret.name), secret];
    return { result: { name: secret.name, type: secret.type } };
  }
  if (method !== "GET") return undefined;
  const { main_module, content, ...settings } = script;
  const bindings = script.bindings.map((binding) =>
    binding.type === "secret_text" ? { ...binding, text: undefined } : binding,
  );
  if (view === "settings") return { result: { ...settings, id: undefined, bindings } };
  if (view === "bindings") return { result: bindings };
  if (view === "secrets") return { result: bindings.filter(({ type }) => type === "secret_text") };
  if (main_module) return multipart([{ field: main_module, name: main_module, content }]);
  return { raw: { body: content, headers: { "content-type": "application/javascript" } } };
}

function summaryOf({ id, logpush, usage_model, compatibility_date, main_module }) {
  return { id, etag: "0".repeat(64), logpush, usage_model, compatibility_date, has_modules: Boolean(main_module) };
}

async function answerSnippet(store, { method, body, headers }, path, view) {
  if (method === "PUT") {
    const parts = await parseUploadParts({ text: body, headers });
    const files = parts.filter(({ filename }) => filename);
    const stamps = { created_on: "2025-03-01T12:00:00Z", modified_on: "2025-03-01T12:00:00Z" };
    store[path] = {
      snippet_name: nameOf(path),
      ...stamps,
      main_module: JSON.parse(parts.find(({ name }) => name === "metadata")?.text ?? "{}").main_module,
      files: files.map(({ filename, text }) => ({ name: filename, content: text })),
    };
  }
  if (!store[path]?.files || method === "DELETE") return undefined;
  const { files, main_module, ...snippet } = store[path];
  // v5 reads the main module from this header.
  if (view)
    return multipart(
      files.map((file) => ({ field: "files", ...file })),
      { "cf-entrypoint": main_module ?? "" },
    );
  return { result: snippet };
}

async function answerValue(store, { method, path, body, headers }) {
  const key = path.replace(/(\/kv\/namespaces\/[^/]+)\/metadata\//, "$1/values/");
  if (method === "PUT") {
    const parts = await parseUploadParts({ text: body, headers });
    const metadata = JSON.parse(parts.find(({ name }) => name === "metadata")?.text ?? "null");
    store[key] = { value: parts.find(({ name }) => name !== "metadata").text, metadata };
    return { result: {} };
  }
  if (method !== "GET" || store[key]?.value === undefined) return undefined;
  if (key !== path) return { result: store[key].metadata ?? null };
  const { value, expiration } = store[key];
  return {
    raw: { body: value, headers: { "content-type": "application/octet-stream", ...(expiration && { expiration }) } },
  };
}

function multipart(files, further = {}) {
  const parts = files.map(
    ({ field, name, content }) =>
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${field}"; filename="${name}"\r\nContent-Type: application/javascript+module\r\n\r\n${content}\r\n`,
  );
  const headers = { "content-type": `multipart/form-data; boundary=${BOUNDARY}`, ...further };
  return { raw: { body: `${parts.join("")}--${BOUNDARY}--\r\n`, headers } };
}
