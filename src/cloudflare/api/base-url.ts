import { UserError } from "../../base/user-error.js";

/** The configured API's address, without a slash at its end. */
export function baseUrl(env: NodeJS.ProcessEnv = process.env): string {
  const given = env.CLOUDFLARE_BASE_URL?.trim() || "https://api.cloudflare.com/client/v4";
  if (URL.canParse(given) && /^https?:\/\//.test(given)) return given.replace(/\/+$/, "");
  throw new UserError("bad-base-url", "CLOUDFLARE_BASE_URL is not an http or https URL.", {
    help: "Correct it, or unset it to use Cloudflare's API.",
  });
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);
}
