// Asks Cloudflare whether the credentials are valid, for `tfmend doctor` and before the upgrade's steps run. A token
// must be verified under its owner: a user's at /user/tokens/verify, and an account's at /accounts/A/tokens/verify.
import { ApiError } from "../../base/api-error.js";
import { textOf, valueAt } from "../../base/json.js";
import type { ApiReply, ReadOnlyClient } from "../../pack/service.js";
import type { Instance } from "../../state/state.js";
import type { Credentials } from "./credentials.js";

/** "unknown" means that the API neither confirmed nor refused the credentials, as after a network error. */
export type TokenStatus =
  | {
      readonly kind: "active";
      /** The API path that lists the token's own permissions. Not every token may read it. */
      readonly path: string | undefined;
    }
  | { readonly kind: "refused" | "unknown"; readonly reason: string };

/** A state can hold hundreds of zones, and one that the token may read is enough. */
const ZONES_TO_TRY = 3;
/** Newer tokens start with a prefix that says who owns them. */
const USER_TOKEN_PREFIX = "cfut_";
const ACCOUNT_TOKEN_PREFIX = "cfat_";

/**
 * An older token does not show who owns it. So this tries the user first, and then each account in the state. If the
 * state names no account, it tries the account of one of the state's zones.
 */
export async function checkToken(
  client: ReadOnlyClient,
  credentials: Credentials,
  instances: readonly Instance[],
): Promise<TokenStatus> {
  const errors: ApiError[] = [];
  const tryGet = (path: string): Promise<ApiReply | undefined> =>
    client.get(path).catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
      errors.push(error);
      return undefined;
    });
  const verifyUnder = async (ownerPath: string): Promise<TokenStatus | undefined> => {
    const reply = await tryGet(`${ownerPath}/tokens/verify`);
    return reply && parseVerifyReply(reply, ownerPath);
  };

  // A global API key is valid if it can read its user.
  if (!("token" in credentials))
    return (await tryGet("/user")) ? { kind: "active", path: undefined } : statusFromErrors(errors);

  const accountIds = accountIdsOf(instances);
  for (const ownerPath of ["/user", ...accountIds.map(accountPath)]) {
    const status = await verifyUnder(ownerPath);
    if (status) return status;
  }
  // Every possible owner that is known has been tried, if the state names accounts or the token is a user's.
  if (accountIds.length > 0 || credentials.token.startsWith(USER_TOKEN_PREFIX)) return statusFromErrors(errors);

  // A zone's resources name no account, but the live zone does.
  const zoneIds = [...new Set(instances.map(({ attributes }) => textOf(attributes.zone_id)))].filter(Boolean);
  for (const zoneId of zoneIds.slice(0, ZONES_TO_TRY)) {
    const reply = await tryGet(`/zones/${encodeURIComponent(zoneId)}`);
    if (!reply) continue;
    const accountId = textOf(valueAt(reply.result, ["account", "id"]));
    const status = accountId ? await verifyUnder(accountPath(accountId)) : undefined;
    // The token has just read the zone, so it is valid even if it cannot be verified.
    return status ?? { kind: "active", path: undefined };
  }

  // A valid account token that may not read the zone is denied just as a bad token is. Only the word "invalid" in the
  // API's message tells them apart. And if the state has no zone, an account token has no known owner to be verified
  // under.
  const lastError = errors.at(-1);
  const mayOnlyLackZoneRead = lastError?.kind === "denied" && !/invalid/i.test(lastError.message);
  const mayBeValid = zoneIds.length > 0 ? mayOnlyLackZoneRead : credentials.token.startsWith(ACCOUNT_TOKEN_PREFIX);
  return mayBeValid ? { kind: "unknown", reason: errors[0]?.message ?? "" } : statusFromErrors(errors);
}

/** The credentials count as refused only if the API refused every request. A network error proves nothing. */
function statusFromErrors(errors: readonly ApiError[]): TokenStatus {
  const isRefused = errors.every(({ kind }) => kind === "unauthenticated" || kind === "denied");
  return { kind: isRefused ? "refused" : "unknown", reason: errors[0]?.message ?? "" };
}

function accountPath(accountId: string): string {
  return `/accounts/${encodeURIComponent(accountId)}`;
}

function parseVerifyReply({ result }: ApiReply, ownerPath: string): TokenStatus {
  const status = textOf(valueAt(result, ["status"]));
  if (status === "active") {
    const tokenId = textOf(valueAt(result, ["id"]));
    return { kind: "active", path: `${ownerPath}/tokens/${encodeURIComponent(tokenId)}` };
  }
  if (status === "disabled" || status === "expired") return { kind: "refused", reason: `the token is ${status}` };
  return { kind: "unknown", reason: "the reply gives no status" };
}

function accountIdsOf(instances: readonly Instance[]): string[] {
  const ids = instances.map(
    ({ attributes }) => textOf(attributes.account_id) || textOf(valueAt(attributes, ["account", "id"])),
  );
  return [...new Set(ids)].filter(Boolean);
}
