// tfmend puts two local servers in the API's place: the relay, which passes on only GET requests, and the dry run's
// server, which records the provider's writes without passing them on. This file says how to point the Cloudflare
// provider at them, with CLOUDFLARE_BASE_URL, and how they answer in the API's format: `{ success: true, result }`.
import { isObject, type Json, objectsIn } from "../../base/json.js";
import type { LoopbackApi } from "../../pack/service.js";

/** The dry run returns this as the ID of a bulk operation, and as the token of an upload session. */
const PLACEHOLDER_ID = "0".repeat(32);

export const loopbackApi: LoopbackApi = {
  // The provider gets a placeholder of 40 characters, and never the user's token.
  dryRunEnvironment: (url) => ({ CLOUDFLARE_BASE_URL: url, CLOUDFLARE_API_TOKEN: "tfmend-dry-run".padEnd(40, "0") }),
  addressVariable: "CLOUDFLARE_BASE_URL",
  addressArguments: ["base_url", "api_hostname"],
  // v4 ignores CLOUDFLARE_BASE_URL, and would bypass the relay. With the hostname set too, v4 tries HTTPS on the relay
  // and fails, so it cannot reach Cloudflare unchecked.
  addressVariables: (url) => ({ CLOUDFLARE_BASE_URL: url, CLOUDFLARE_API_HOSTNAME: new URL(url).host }),
  successBody: (result) => ({ success: true, errors: [], messages: [], result }),
  errorBody: (message) => ({ success: false, errors: [{ code: 0, message }], messages: [], result: null }),
  withExtraError: (body, message) =>
    isObject(body) ? { ...body, errors: [...objectsIn(body.errors), { code: 0, message }] } : undefined,
  // Writing a list's items starts a bulk operation, which the provider then polls until it is completed.
  jobResult: (method, path): Json | undefined => {
    if (path.endsWith(`/bulk_operations/${PLACEHOLDER_ID}`)) return { id: PLACEHOLDER_ID, status: "completed" };
    const writesListItems = method !== "GET" && /\/rules\/lists\/[^/]+\/items$/.test(path);
    return writesListItems ? { operation_id: PLACEHOLDER_ID } : undefined;
  },
  // Before it uploads a Worker with assets, the provider asks which assets the API lacks. With no `buckets` in the
  // answer, the provider uploads none, and goes straight on to the script.
  uploadPreparationResult: (path) =>
    path.endsWith("/assets-upload-session") ? { jwt: PLACEHOLDER_ID, buckets: [] } : undefined,
};
