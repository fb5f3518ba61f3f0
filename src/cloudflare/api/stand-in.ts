import { isObject, type Json, objectsIn } from "../../base/json.js";
import type { LoopbackApi } from "../../pack/service.js";

const JOB = "0".repeat(32);

export const standIn: LoopbackApi = {
  environment: (url) => ({ CLOUDFLARE_BASE_URL: url, CLOUDFLARE_API_TOKEN: "tfmend-dry-run".padEnd(40, "0") }),
  addressVariable: "CLOUDFLARE_BASE_URL",
  addressArguments: ["base_url", "api_hostname"],
  // Provider 4 ignores the base URL. It speaks HTTPS to this host, and so fails instead of going around the relay.
  addressVariables: (url) => ({ CLOUDFLARE_BASE_URL: url, CLOUDFLARE_API_HOSTNAME: new URL(url).host }),
  success: (result) => ({ success: true, errors: [], messages: [], result }),
  failure: (message) => ({ success: false, errors: [{ code: 0, message }], messages: [], result: null }),
  withMessage: (body, message) =>
    isObject(body) ? { ...body, errors: [...objectsIn(body.errors), { code: 0, message }] } : undefined,
  // A list's items are written by a bulk operation, which the provider then waits for.
  jobResult: (method, path): Json | undefined => {
    if (path.endsWith(`/bulk_operations/${JOB}`)) return { id: JOB, status: "completed" };
    return method !== "GET" && /\/rules\/lists\/[^/]+\/items$/.test(path) ? { operation_id: JOB } : undefined;
  },
  // With no bucket to fill, the provider takes the token and goes on to the script.
  preparation: (path) => (path.endsWith("/assets-upload-session") ? { jwt: JOB, buckets: [] } : undefined),
};
