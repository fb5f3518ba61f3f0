import { expect, test } from "vitest";
import { typePlaybookForUpgrade } from "../../src/analysis/values-to-check.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { entry, rowFor, ZONE } from "../support/states.js";
import { judge, update } from "../support/verdicts.js";

const verdictOn = (type, before, after) => judge([update(type, before, after)]).verdict;

test.each([
  ["custom_hostname", (value) => ({ ssl: { bundle_method: value } }), "ubiquitous", "force"],
  ["spectrum_application", (value) => ({ tls: value }), "off", "strict"],
  ["spectrum_application", (value) => ({ proxy_protocol: value }), "off", "v1"],
  ["d1_database", (value) => ({ read_replication: { mode: value } }), "disabled", "auto"],
  ["regional_hostname", (value) => ({ routing: value }), "dns", "other"],
  ["load_balancer_pool", (value) => ({ origins: [{ name: "o", weight: value }] }), 1, 0.5],
])("writing out a default of a %s is harmless, and another value is not: %#", (type, holding, usual, other) => {
  expect(verdictOn(type, holding(null), holding(usual))).toBe("clean");
  expect(verdictOn(type, holding(null), holding(other))).toBe("blocked");
});

test("a page rule's browser_cache_ttl of 0 is a setting, unlike another zero", () => {
  const dropping = (name) =>
    verdictOn("page_rule", { actions: { ssl: "full", [name]: 0 } }, { actions: { ssl: "full", [name]: null } });
  expect([dropping("browser_cache_ttl"), dropping("edge_cache_ttl")]).toEqual(["blocked", "clean"]);
});

test("a release before 5.17.0 reads an origin pulls certificate by a certificate_id that v4 never stored", async () => {
  const type = "cloudflare_authenticated_origin_pulls_certificate";
  const playbook = await loadPlaybook(cloudflare);
  const readsBy = (release) => typePlaybookForUpgrade(playbook, type, type, release).readsBy;
  expect([readsBy("5.16.0"), readsBy("5.17.0")]).toEqual([{ certificate_id: "id" }, undefined]);
  const certificate = entry(`${type}.a`, { id: "c", zone_id: ZONE, type: "per-zone" });
  expect((await rowFor(certificate, { to: "5.8.4" })).text).toContain("certificate_id");
});
