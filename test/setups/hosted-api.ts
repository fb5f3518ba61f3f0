import { startServer } from "../support/servers/loopback-server.js";

const document = (type, id, attributes) => ({ body: { data: { type, id, attributes } } });
const refusal = (status, title) => ({ status, body: { errors: [{ status: String(status), title }] } });

/**
 * The part of HCP Terraform's API that `init`, `state pull` and `state push` use, for one workspace with remote execution.
 * It cannot run a plan. `cliConfig` sends Terraform here for `hostname`.
 */
export async function startHostedApi(text) {
  const self = { text, version: "latest", isLocked: false, writes: 0 };
  const workspace = () =>
    document("workspaces", "ws-1", {
      name: "edge",
      "execution-mode": "remote",
      operations: true,
      "terraform-version": self.version,
      permissions: { "can-queue-run": true },
    });

  function storeState({ state, serial }) {
    // Terraform then sends the state in this request, as it does for older servers.
    if (!state) return refusal(422, "param is missing or the value is empty: state");
    if (!self.isLocked || serial <= JSON.parse(self.text).serial) return refusal(409, "conflict");
    Object.assign(self, { text: Buffer.from(state, "base64").toString(), writes: self.writes + 1 });
    return document("state-versions", "sv-1", { serial });
  }

  function setLock(isLocked) {
    if (isLocked && self.isLocked) return refusal(409, "already locked");
    self.isLocked = isLocked;
    return workspace();
  }

  const routes = {
    "/ping": () => ({ status: 204, headers: { "TFP-API-Version": "2.6", "TFP-AppName": "HCP Terraform" } }),
    "/organizations/acme/entitlement-set": () => document("entitlement-sets", "org-1", { operations: true }),
    "/organizations/acme/workspaces/edge": workspace,
    "/organizations/acme/workspaces": () => ({ body: { data: [workspace().body.data], meta: { pagination: {} } } }),
    "/workspaces/ws-1/actions/lock": () => setLock(true),
    "/workspaces/ws-1/actions/unlock": () => setLock(false),
    "/workspaces/ws-1/state-versions": (body) => storeState(JSON.parse(body).data.attributes),
    "/workspaces/ws-1/current-state-version": () =>
      document("state-versions", "sv-1", { "hosted-state-download-url": `${server.url}/download` }),
    "/download": () => ({ body: self.text }),
  };
  const server = await startServer(({ path, body }) => routes[path]?.(body) ?? refusal(404, "not found"), "/api/v2");
  const hostname = new URL(server.url).host;
  const services = ["tfe.v2", "tfe.v2.1", "state.v2"].map((name) => `"${name}" = "${server.url}/"`);
  const cliConfig = `host "${hostname}" {\n  services = {\n${services.join("\n")}\n}\n}\ncredentials "${hostname}" {\n  token = "dummy"\n}\n`;
  return Object.assign(self, { hostname, cliConfig, close: server.close });
}
