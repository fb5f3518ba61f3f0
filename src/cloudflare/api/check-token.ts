import { ApiError } from "../../base/api-error.js";
import { textOf, valueAt } from "../../base/json.js";
import type { Client, Reply } from "../../pack/service.js";
import type { Instance } from "../../state/state.js";
import type { Credentials } from "./credentials.js";

export type TokenStatus =
  | {
      readonly kind: "active";
      /** Where the token's own permissions are, for a token that may read them. */ readonly path: string | undefined;
    }
  | { readonly kind: "refused" | "unknown"; readonly reason: string };

/** One zone that the token may read is enough, and a state can hold hundreds. */
const ZONES_TO_TRY = 3;

/** An older token does not show whether it is a user's or an account's, so each route is tried. */
export async function checkToken(
  client: Client,
  credentials: Credentials,
  instances: readonly Instance[],
): Promise<TokenStatus> {
  const errors: ApiError[] = [];
  const read = (path: string): Promise<Reply | undefined> =>
    client.get(path).catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
      errors.push(error);
      return undefined;
    });
  const failure = (couldBeValid: boolean): TokenStatus => {
    const isRefused = !couldBeValid && errors.every(({ kind }) => kind === "unauthenticated" || kind === "denied");
    return { kind: isRefused ? "refused" : "unknown", reason: errors[0]?.message ?? "" };
  };
  if (!("token" in credentials)) return (await read("/user")) ? { kind: "active", path: undefined } : failure(false);

  const verify = async (owner: string): Promise<TokenStatus | undefined> => {
    const reply = await read(`${owner}/tokens/verify`);
    return reply && statusOf(reply, owner);
  };
  const accounts = accountsOf(instances);
  for (const owner of ["/user", ...accounts.map(accountPath)]) {
    const status = await verify(owner);
    if (status) return status;
  }
  if (accounts.length > 0 || credentials.token.startsWith("cfut_")) return failure(false);

  // A zone's resources name no account, but the zone does.
  const zones = [...new Set(instances.map(({ attributes }) => textOf(attributes.zone_id)))].filter(Boolean);
  for (const zone of zones.slice(0, ZONES_TO_TRY)) {
    const reply = await read(`/zones/${encodeURIComponent(zone)}`);
    if (!reply) continue;
    const account = textOf(valueAt(reply.result, ["account", "id"]));
    return (account ? await verify(accountPath(account)) : undefined) ?? { kind: "active", path: undefined };
  }
  // An account's token that may not read the zone itself cannot be told from a bad one, unless the API calls it bad.
  const last = errors.at(-1);
  const lacksZoneRead = last?.kind === "denied" && !/invalid/i.test(last.message);
  return failure(zones.length > 0 ? lacksZoneRead : credentials.token.startsWith("cfat_"));
}

function accountPath(account: string): string {
  return `/accounts/${encodeURIComponent(account)}`;
}

function statusOf({ result }: Reply, owner: string): TokenStatus {
  const status = textOf(valueAt(result, ["status"]));
  if (status === "active")
    return { kind: "active", path: `${owner}/tokens/${encodeURIComponent(textOf(valueAt(result, ["id"])))}` };
  return /^(?:disabled|expired)$/.test(status)
    ? { kind: "refused", reason: `the token is ${status}` }
    : { kind: "unknown", reason: "the reply gives no status" };
}

/** The accounts that some instances belong to. */
function accountsOf(instances: readonly Instance[]): string[] {
  const ids = instances.map(
    ({ attributes }) => textOf(attributes.account_id) || textOf(valueAt(attributes, ["account", "id"])),
  );
  return [...new Set(ids)].filter(Boolean);
}
