import { ApiError } from "../../base/api-error.js";
import { textOf, valueAt } from "../../base/json.js";
import type { Client } from "../../playbook/service.js";
import type { Instance } from "../../state/state.js";
import type { Credentials } from "./credentials.js";

export type TokenStatus =
  | {
      readonly kind: "active";
      /** Where the token's own permissions are, for a token that may read them. */ readonly path: string | undefined;
    }
  | { readonly kind: "refused" | "unknown"; readonly reason: string };

/** An older token does not show whether it is a user's or an account's, so each route is tried. */
export async function checkToken(
  client: Client,
  credentials: Credentials,
  accounts: readonly string[],
): Promise<TokenStatus> {
  const owners = ["/user", ...accounts.map((account) => `/accounts/${encodeURIComponent(account)}`)];
  const errors: ApiError[] = [];
  for (const owner of "token" in credentials ? owners : ["/user"]) {
    try {
      const { result } = await client.get("token" in credentials ? `${owner}/tokens/verify` : owner);
      if (!("token" in credentials)) return { kind: "active", path: undefined };
      const status = textOf(valueAt(result, ["status"]));
      if (status === "active")
        return { kind: "active", path: `${owner}/tokens/${encodeURIComponent(textOf(valueAt(result, ["id"])))}` };
      return /^(?:disabled|expired)$/.test(status)
        ? { kind: "refused", reason: `the token is ${status}` }
        : { kind: "unknown", reason: "the reply gives no status" };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      errors.push(error);
    }
  }
  // With no account to ask, an account's token cannot be told from a bad one.
  const couldBeValid = accounts.length === 0 && "token" in credentials && credentials.token.startsWith("cfat_");
  const isRefused = !couldBeValid && errors.every(({ kind }) => kind === "unauthenticated" || kind === "denied");
  return { kind: isRefused ? "refused" : "unknown", reason: errors[0]?.message ?? "" };
}

/** The accounts that some instances belong to. */
export function accountsOf(instances: readonly Instance[]): string[] {
  const ids = instances.map(
    ({ attributes }) => textOf(attributes.account_id) || textOf(valueAt(attributes, ["account", "id"])),
  );
  return [...new Set(ids)].filter(Boolean);
}
