import { UserError } from "../../base/user-error.js";

/**
 * Returns the API's address without a trailing slash: CLOUDFLARE_BASE_URL if that is set, and otherwise Cloudflare's.
 */
export function baseUrl(env: NodeJS.ProcessEnv = process.env): string {
  const url = env.CLOUDFLARE_BASE_URL?.trim() || "https://api.cloudflare.com/client/v4";
  if (URL.canParse(url) && /^https?:\/\//.test(url)) return url.replace(/\/+$/, "");
  throw new UserError("bad-base-url", "CLOUDFLARE_BASE_URL is not an http or https URL.", {
    help: "Correct it, or unset it to use Cloudflare's API.",
  });
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);
}
