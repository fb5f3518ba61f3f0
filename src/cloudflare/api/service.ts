import { ApiError } from "../../base/api-error.js";
import { UserError } from "../../base/user-error.js";
import type { Service } from "../../pack/service.js";
import type { TypePlaybooks } from "../../playbook-schema/type-playbooks.js";
import type { Instance } from "../../state/state.js";
import { checkToken } from "./check-token.js";
import { findCredentials, requireCredentials } from "./credentials.js";
import { standIn } from "./stand-in.js";
import type { Send } from "./transport.js";

/** With `isOneStep`, its clients and relays share their replies. The SDK is loaded at the first request, since most commands make none. */
function createService(isOneStep: boolean): Service {
  let shared: Promise<Send> | undefined;
  const openSend = async (): Promise<Send> => {
    const send = (await import("./transport.js")).openTransport();
    return isOneStep ? (await import("./remember-replies.js")).rememberReplies(send) : send;
  };
  const sendFor = async (playbook: TypePlaybooks | undefined, mustBeFresh: boolean): Promise<Send> => {
    const send = await (isOneStep ? (shared ??= openSend()) : openSend());
    return playbook ? (await import("./with-listings.js")).withListings(send, playbook, mustBeFresh) : send;
  };
  return {
    hasCredentials,
    confirmCredentials,
    connect: async (onWait, playbook) =>
      (await import("./client.js")).createClient(requireCredentials(), onWait, await sendFor(playbook, false)),
    openUpstream: async (playbook, caller) => {
      const send = await sendFor(playbook, !isOneStep);
      return { get: (read) => send(read, caller) };
    },
    forOneStep: () => createService(true),
    explain,
    loopbackApi: standIn,
    examine: async (instances, playbook) => (await import("./check-access.js")).checkAccess(instances, playbook),
  };
}

export const service = createService(false);

/** Malformed credentials count, so that their own error is shown where they are used. */
function hasCredentials(): boolean {
  try {
    return findCredentials() !== undefined;
  } catch {
    return true;
  }
}

async function confirmCredentials(instances: readonly Instance[]): Promise<void> {
  const skip = "If the provider gets its credentials another way, add --no-credentials-check.";
  const credentials = findCredentials();
  if (!credentials) {
    throw new UserError(
      "no-credentials",
      "There are no Cloudflare credentials, which the imports and `verify` need. Nothing was run.",
      {
        help: `Set CLOUDFLARE_API_TOKEN to a read-only token. ${skip}`,
      },
    );
  }
  const client = (await import("./client.js")).createClient(credentials);
  const status = await checkToken(client, credentials, instances);
  if (status.kind !== "refused") return;
  throw new UserError(
    "api-unauthenticated",
    `Cloudflare does not accept the credentials: ${status.reason}. Nothing was run.`,
    { help: `Renew CLOUDFLARE_API_TOKEN. ${skip}` },
  );
}

function explain(error: ApiError): UserError {
  if (error.kind === "unauthenticated") {
    return new UserError("api-unauthenticated", `Cloudflare does not accept the credentials. ${error.message}.`, {
      help: "Check that CLOUDFLARE_API_TOKEN is whole and has not expired; `tfmend doctor` tests it.",
    });
  }
  return new UserError("api-failed", `A request to Cloudflare failed, so nothing was planned. ${error.message}.`, {
    help: "Try again, and check CLOUDFLARE_BASE_URL and any proxy. --offline plans with the stored IDs, unconfirmed.",
  });
}
