// How to point the Cloudflare provider at the relay or the dry run's recorder, and how those answer in the API's
// format.
import { isObject, type Json, objectsIn } from "../../base/json.js";
import type { LoopbackApi } from "../../pack/service.js";

/** The dry run returns this as the ID of a bulk operation, and as the token of an upload session. */
const PLACEHOLDER_ID = "0".repeat(32);

export const loopbackApi: LoopbackApi = {
  dryRunEnvironment: (url) => ({ CLOUDFLARE_BASE_URL: url, CLOUDFLARE_API_TOKEN: "tfmend-dry-run".padEnd(40, "0") }),
  addressVariable: "CLOUDFLARE_BASE_URL",
  addressArguments: ["base_url", "api_hostname"],
  // v4 ignores the base URL, and would bypass the relay. With the hostname set, it tries HTTPS on the relay and fails.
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
  // `buckets` lists the assets that the API lacks. If it is empty, the provider goes straight on to upload the script.
  uploadPreparationResult: (path) =>
    path.endsWith("/assets-upload-session") ? { jwt: PLACEHOLDER_ID, buckets: [] } : undefined,
};
