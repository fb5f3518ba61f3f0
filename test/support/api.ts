import { read } from "./api/read.js";
import { answerUpload } from "./api/uploads.js";
import { write } from "./api/write.js";
import { startServer } from "./servers/loopback-server.js";

/** A reply in Cloudflare's error envelope, for `intercept` too. */
export const apiError = (status, message, code = 10000) => ({
  status,
  body: { success: false, errors: [{ code, message }], messages: [], result: null },
});

/**
 * A stand-in for the Cloudflare API over a copy of `initial`, which maps API paths to objects. It has what
 * `startServer` gives, the live `store`, and the `env` that points a provider or the SDK at it.
 */
export async function startApi(initial = {}) {
  const store = structuredClone(initial);
  const server = await startServer(async ({ method, path: given, query, body, headers }) => {
    // v4 reaches queues by an older path.
    const path = given.replace("/workers/queues", "/queues");
    const uploaded = await answerUpload(store, { method, path, body, headers });
    if (uploaded?.raw) return uploaded.raw;
    const found =
      uploaded ?? (method === "GET" ? read(store, path, query) : write(store, method, path, JSON.parse(body || "{}")));
    if (!found) return apiError(404, `Could not route to ${path}`, 7003);
    return { body: { success: true, errors: [], messages: [], ...found } };
  }, "/client/v4");

  return {
    ...server,
    store,
    env: { CLOUDFLARE_BASE_URL: server.url, CLOUDFLARE_API_TOKEN: "not-a-real-token".padEnd(40, "0") },
    writes: () => server.requests.filter(({ method }) => method !== "GET"),
  };
}
