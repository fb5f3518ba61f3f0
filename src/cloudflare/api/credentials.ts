// Reads Cloudflare's credentials from the variables that the provider reads too: CLOUDFLARE_API_TOKEN, or else the
// global API key in CLOUDFLARE_API_KEY with CLOUDFLARE_EMAIL.
import { UserError } from "../../base/user-error.js";

export type Credentials = { readonly token: string } | { readonly key: string; readonly email: string };

/**
 * Returns the credentials in the environment, or undefined if there are none. There is no flag for them, because a flag
 * would appear in the process list and in the shell's history.
 */
export function findCredentials(env: NodeJS.ProcessEnv = process.env): Credentials | undefined {
  const token = env.CLOUDFLARE_API_TOKEN?.trim();
  const key = env.CLOUDFLARE_API_KEY?.trim();
  const email = env.CLOUDFLARE_EMAIL?.trim();
  // If Node refuses a header's value, its error quotes that value, and would show the secret. So a secret with a space,
  // or with anything but printable ASCII, must be stopped here.
  if (/[^\x21-\x7e]/.test((token || key) ?? "")) {
    const variable = token ? "CLOUDFLARE_API_TOKEN" : "CLOUDFLARE_API_KEY";
    throw new UserError("bad-credentials", `${variable} holds a space or another character that no token has.`, {
      help: "Set it to the token alone, without `Bearer` or quotes.",
    });
  }
  if (token) return { token };
  return key && email ? { key, email } : undefined;
}

export function requireCredentials(): Credentials {
  const credentials = findCredentials();
  if (credentials) return credentials;
  throw new UserError("no-credentials", "There are no Cloudflare credentials to confirm the imports with.", {
    help: "Set CLOUDFLARE_API_TOKEN to a read-only token (or CLOUDFLARE_API_KEY and CLOUDFLARE_EMAIL). Or add --offline to take the IDs from the state, unconfirmed.",
  });
}
