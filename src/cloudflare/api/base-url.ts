// The address that tfmend sends its reads to: https://api.cloudflare.com/client/v4, or CLOUDFLARE_BASE_URL if that is
// set, as it is for a local test server. The v5 provider reads the same variable.
import { UserError } from "../../base/user-error.js";

/** Returns the API's address without a trailing slash. */
export function baseUrl(env: NodeJS.ProcessEnv = process.env): string {
  const url = env.CLOUDFLARE_BASE_URL?.trim() || "https://api.cloudflare.com/client/v4";
  if (URL.canParse(url) && /^https?:\/\//.test(url)) return url.replace(/\/+$/, "");
  throw new UserError("bad-base-url", "CLOUDFLARE_BASE_URL is not an http or https URL.", {
    help: "Correct it, or unset it to use Cloudflare's API.",
  });
}

/** Returns whether a URL is on this machine, such as http://127.0.0.1:8080. */
export function isLoopback({ hostname }: URL): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);
}
