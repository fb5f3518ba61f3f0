import { expect, test } from "vitest";
import { analyse, parseState } from "../../src/index.js";
import { fixture, scratch } from "../support/files.js";
import { edgeText, entry, like, record, repairFor, rowFor, rowsFor, ZONE } from "../support/states.js";

const config = (text, more = {}) => ({ config: scratch({ "main.tf": text, ...more }) });
const resource = (address) => `resource "${address.replace(".", '" "')}" {}\n`;
const moved = (from, to) => `moved {\n  from = ${from}\n  to   = ${to}\n}\n`;
const APEX = like("cloudflare_record.apex");

test("a correct conversion of the edge estate has no finding about its configuration", async () => {
  const { instances } = await analyse(parseState(edgeText), { config: fixture("edge/v5") });
  const rules = new Set(instances.flatMap(({ findings }) => findings.map(({ rule }) => rule)));
  expect([...rules].sort()).toEqual(["dropped-attribute", "removed-type", "renamed-type", "scoped-policy"]);
});

test("missing-moved-block: a block in a comment or a string does not count", async () => {
  const block = moved("cloudflare_record.apex", "cloudflare_dns_record.apex");
  const decoys = `/*\n${block}*/\nlocals {\n  a = <<EOT\n${block}EOT\n}\n`;
  expect((await rowFor(APEX, config(resource("cloudflare_dns_record.apex") + decoys))).rules).toContain(
    "missing-moved-block",
  );
  expect((await rowFor(APEX, config(resource("cloudflare_dns_record.apex") + block))).rules).toEqual(["renamed-type"]);
});

test("the destination comes from the user's own block, in a child module too, for a move and for an import", async () => {
  const options = config('module "m" {\n  source = "./m"\n}\n', {
    "m/main.tf": resource("cloudflare_dns_record.new") + moved("cloudflare_record.old", "cloudflare_dns_record.new"),
  });
  const one = record('module.m["a"].cloudflare_record.old[1]', 1);
  const to = ['module.m["a"].cloudflare_dns_record.new[1]'];
  expect(await rowFor(one, options)).toMatchObject({ action: "move", to });
  expect(await rowFor(one, { ...options, to: "5.8.4" })).toMatchObject({ action: "reimport", to });
  expect((await repairFor([one], options)).files.has("moved.tf")).toBe(false);
});

test("argo's second resource takes the name that the configuration declares", async () => {
  const options = config(
    resource("cloudflare_argo_smart_routing.a") + resource("cloudflare_argo_tiered_caching.a_tiered"),
  );
  const row = await rowFor(
    entry("cloudflare_argo.a", { zone_id: ZONE, smart_routing: "on", tiered_caching: "on" }),
    options,
  );
  expect(row.to).toEqual(["cloudflare_argo_smart_routing.a", "cloudflare_argo_tiered_caching.a_tiered"]);
});

test("conflicting-move: a block to the wrong successor stops the move, though the provider would take it", async () => {
  const profile = like("cloudflare_device_settings_policy.engineers");
  const to = (kind) =>
    config(
      resource(`cloudflare_zero_trust_device_${kind}_profile.e`) +
        moved(profile.address, `cloudflare_zero_trust_device_${kind}_profile.e`),
    );
  expect(await rowFor(profile, to("default"))).toMatchObject({
    action: "manual",
    rules: expect.arrayContaining(["conflicting-move"]),
  });
  expect((await rowFor(profile, to("custom"))).action).toBe("move");
});

test("conflicting-move: an import cancels its sibling's whole-resource block, and a forgotten sibling does not", async () => {
  const options = config(resource("cloudflare_dns_record.r") + moved("cloudflare_record.r", "cloudflare_dns_record.r"));
  const records = [record("cloudflare_record.r[0]", 1), record("cloudflare_record.r[1]", 2)];
  const withSecond = (action) => ({ ...options, decisions: { "cloudflare_record.r[1]": { action } } });
  expect((await rowsFor(records, withSecond("reimport")))[0].text).toContain("main.tf:2");
  expect((await repairFor(records, withSecond("reimport"))).repair.movedBlocks).toEqual([
    { from: "cloudflare_record.r[0]", to: "cloudflare_dns_record.r[0]", replaces: "main.tf:2" },
  ]);
  expect((await rowsFor(records, withSecond("forget")))[0].rules).toEqual(["renamed-type"]);
});

test("removed-block: one for a lost type is an error, and one for a living type only if it destroys", async () => {
  const removed = (address, lifecycle = "") => config(`removed {\n  from = ${address}\n${lifecycle}}\n`);
  const keeps = "  lifecycle {\n    destroy = false\n  }\n";
  const [split, list] = [like("cloudflare_split_tunnel.engineers"), like("cloudflare_list.blocked")];
  expect((await rowFor(split, removed(split.address, keeps))).findings).toContainEqual(
    expect.objectContaining({ rule: "removed-block", severity: "error" }),
  );
  expect((await rowFor(list, removed(list.address))).findings).toMatchObject([{ rule: "removed-block", danger: true }]);
  expect((await rowFor(list, removed(list.address, keeps))).findings).toEqual([]);
});

test("undeclared-resource: nothing is removed for an import that has no resource block", async () => {
  const { repair } = await repairFor([APEX], { ...config(resource("cloudflare_record.apex")), to: "5.8.4" });
  expect(repair).toMatchObject({ steps: [], unresolved: [{ address: APEX.address }] });
  expect((await rowFor(APEX, config(resource("cloudflare_record.apex")))).text).toContain("tfmend fix");
  expect((await rowFor(APEX, config(resource("cloudflare_dns_record.other")))).text).toContain(
    "No resource block declares its new address, a cloudflare_dns_record",
  );
});
