import { onTestFinished, vi } from "vitest";
import { importSupportOf } from "../../src/analysis/choose-destinations.js";
import { createClient } from "../../src/cloudflare/api/client.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { apiResolver } from "../../src/resolvers/api-resolver.js";
import { startApi } from "./api.js";

export const TOKEN = "token-marker";
const playbook = await loadPlaybook(cloudflare);

/** A loopback API over `store`, with this process's environment pointed at it, and the real SDK as its `client`. */
export async function connected(store = {}) {
  const api = await startApi(store);
  vi.stubEnv("CLOUDFLARE_BASE_URL", api.url);
  vi.stubEnv("CLOUDFLARE_API_TOKEN", TOKEN);
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await api.close();
  });
  const client = createClient({ token: TOKEN });
  /** Each argument is `[type, attributes, more]`, with the type less its prefix. */
  const resolve = (...wanted) =>
    apiResolver(playbook, { ...cloudflare.service, connect: async () => client }).resolve(
      wanted.map(([name, attributes, more]) => ({
        type: `cloudflare_${name}`,
        ...importSupportOf(`cloudflare_${name}`, "5.22.0", playbook),
        attributes,
        unknown: [],
        ...more,
      })),
    );
  return { api, client, resolve };
}

/** A store with these objects in one collection. */
export const collection = (path, objects) =>
  Object.fromEntries(objects.map((object) => [`${path}/${object.policy_id ?? object.id}`, object]));

export const success = (result, info) => ({ body: { success: true, errors: [], result, result_info: info } });
