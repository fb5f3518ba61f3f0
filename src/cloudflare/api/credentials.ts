import { UserError } from "../../base/user-error.js";

export type Credentials = { readonly token: string } | { readonly key: string; readonly email: string };

/** From the environment alone: a flag would show in the process list and the shell's history. */
export function findCredentials(env: NodeJS.ProcessEnv = process.env): Credentials | undefined {
  const [token, key, email] = [env.CLOUDFLARE_API_TOKEN, env.CLOUDFLARE_API_KEY, env.CLOUDFLARE_EMAIL].map((value) =>
    value?.trim(),
  );
  // Node quotes a header value that it refuses, so a bad one must not get that far.
  if (/[^\x21-\x7e]/.test((token || key) ?? "")) {
    throw new UserError(
      "bad-credentials",
      `${token ? "CLOUDFLARE_API_TOKEN" : "CLOUDFLARE_API_KEY"} holds a space or another character that no token has.`,
      {
        help: "Set it to the token alone, without `Bearer` or quotes.",
      },
    );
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
