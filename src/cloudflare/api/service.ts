// All of tfmend's access to Cloudflare's API starts here. For example, `tfmend plan` calls `service.connect()` for a
// client to look up import IDs, and the relay calls `openUpstream` to pass on the provider's reads. The SDK and the
// HTTP client are imported only when they are needed, because most commands make no request.
import { ApiError } from "../../base/api-error.js";
import { UserError } from "../../base/user-error.js";
import type { Service } from "../../pack/service.js";
import type { TypePlaybooks } from "../../playbook-schema/type-playbooks.js";
import type { Instance } from "../../state/state.js";
import { checkToken } from "./check-token.js";
import { findCredentials, requireCredentials } from "./credentials.js";
import { loopbackApi } from "./loopback-api.js";
import type { SendRequest } from "./transport.js";

/**
 * `isOneStep` is true for a service that lasts for one step, such as `tfmend verify`. All of its clients and relays
 * then share one transport and one cache of replies.
 */
function createService(isOneStep: boolean): Service {
  let sharedTransport: Promise<SendRequest> | undefined;
  const transport = (): Promise<SendRequest> => {
    if (!isOneStep) return loadTransport();
    return (sharedTransport ??= loadCachingTransport());
  };
  // With a playbook, a read of one object may be answered from a listing, the list of the object's whole collection.
  // `mustBeFresh` limits how long a listing is used.
  const openSender = async (playbook: TypePlaybooks | undefined, mustBeFresh: boolean): Promise<SendRequest> => {
    const send = await transport();
    if (!playbook) return send;
    const { withListings } = await import("./with-listings.js");
    return withListings(send, playbook, mustBeFresh);
  };
  return {
    hasCredentials,
    confirmCredentials,
    connect: async (onWait, playbook) => {
      const { createClient } = await import("./client.js");
      return createClient(requireCredentials(), onWait, await openSender(playbook, false));
    },
    openUpstream: async (playbook, caller) => {
      // A relay that is not limited to one step, as under `tfmend relay`, can serve several Terraform plans, so its
      // listings must be fresh.
      const send = await openSender(playbook, !isOneStep);
      return { get: (request) => send(request, caller) };
    },
    forOneStep: () => createService(true),
    explain,
    loopbackApi,
    checkAccess: async (instances, playbook) => {
      const { checkAccess } = await import("./check-access.js");
      return checkAccess(instances, playbook);
    },
  };
}

export const service = createService(false);

async function loadTransport(): Promise<SendRequest> {
  const { openTransport } = await import("./transport.js");
  return openTransport();
}

async function loadCachingTransport(): Promise<SendRequest> {
  const send = await loadTransport();
  const { withReplyCache } = await import("./cache-replies.js");
  return withReplyCache(send);
}

/** Malformed credentials count as present, so that the code which uses them can show the precise error. */
function hasCredentials(): boolean {
  try {
    return findCredentials() !== undefined;
  } catch {
    return true;
  }
}

async function confirmCredentials(instances: readonly Instance[]): Promise<void> {
  const howToSkip = "If the provider gets its credentials another way, add --no-credentials-check.";
  const credentials = findCredentials();
  if (!credentials) {
    throw new UserError(
      "no-credentials",
      "There are no Cloudflare credentials, which the imports and `verify` need. Nothing was run.",
      {
        help: `Set CLOUDFLARE_API_TOKEN to a read-only token. ${howToSkip}`,
      },
    );
  }
  const { createClient } = await import("./client.js");
  const status = await checkToken(createClient(credentials), credentials, instances);
  // Only a refusal stops the run. Credentials that could not be checked may still be valid.
  if (status.kind !== "refused") return;
  throw new UserError(
    "api-unauthenticated",
    `Cloudflare does not accept the credentials: ${status.reason}. Nothing was run.`,
    { help: `Renew CLOUDFLARE_API_TOKEN. ${howToSkip}` },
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
