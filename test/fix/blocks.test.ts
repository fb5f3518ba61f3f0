import { expect, test } from "vitest";
import { like, record } from "../support/states.js";
import { APP, app, block, mend, policy, resource, TUNNEL } from "./mend.js";

const moved = (from, to) => block("moved", `from = ${from}`, `to   = ${to}`);
const removed = (from) => block("removed", `from = ${from}`, "lifecycle {", "  destroy = false", "}");
const imported = (to, id) => block("import", `to = ${to}`, `id = "${id}"`);
const WWW = resource("cloudflare_dns_record", "www");
const MOVE = moved("cloudflare_record.www", "cloudflare_dns_record.www");
const call = (source) => block('module "m"', `source = "${source}"`);
const ADMIN = (prefix = "") => [
  app(`${prefix}cloudflare_access_application.a`, 1),
  policy(`${prefix}cloudflare_access_policy.p`, 1),
];

test("deletes tf-migrate's `removed` and `import` blocks, and keeps the user's own", async () => {
  const own = [removed("aws_instance.old"), imported("cloudflare_zone_setting.mine", "z/ssl"), "# A note\n"];
  const made = [
    removed("cloudflare_zone_settings_override.this"),
    imported("cloudflare_zone_setting.this_ssl", "z/ssl"),
    imported("cloudflare_argo_tiered_caching.t", "<zone_id>"),
  ];
  const { main } = await mend({ "main.tf": [own[0], made[0], made[1], own[1], own[2], made[2]].join("\n") }, []);
  expect(main).toBe(own.join("\n"));
});

test("keeps a `removed` block whose entry would otherwise be moved and destroyed", async () => {
  const { diff, left } = await mend({ "main.tf": removed("cloudflare_record.www") }, [
    record("cloudflare_record.www", 1),
  ]);
  expect(diff).toBe("");
  expect(left).toContain("cloudflare_record.www: { action: forget }");
});

test("adds one `moved` block to a module, for all of its instances", async () => {
  const state = [0, 1].map((at) => record(`module.m[${at}].cloudflare_record.www`, at));
  const { written } = await mend({ "main.tf": call("./m"), "m/main.tofu": WWW, "m/main.tf": "" }, state);
  expect(written).toEqual({ "main.tf": call("./m"), "m/main.tofu": `${WWW}\n${MOVE}`, "m/main.tf": "" });
});

test("deletes the moves between types, and adds none, with --strategy convert", async () => {
  const within = moved("cloudflare_list.a", "cloudflare_list.b");
  const state = [record("cloudflare_record.www", 1), record("cloudflare_record.other", 2)];
  const other = resource("cloudflare_dns_record", "other");
  const { main } = await mend({ "main.tf": [WWW, MOVE, within, other].join("\n") }, state, { strategy: "convert" });
  expect(main).toBe([WWW, within, other].join("\n"));
});

test("replaces a whole move that an instance at the new address would cancel", async () => {
  const state = [record('cloudflare_record.www["a"]', 1), record('cloudflare_dns_record.www["b"]', 2)];
  const { main } = await mend({ "main.tf": `${WWW}\n${MOVE}` }, state);
  expect(main).toBe(`${WWW}\n${moved('cloudflare_record.www["a"]', 'cloudflare_dns_record.www["a"]')}`);
});

test("renames a type with its references, and turns its blocks into attributes", async () => {
  const before = `resource "cloudflare_teams_location" "l" {
  networks {
    network = "a" # first
  }

  # The second office
  networks { network = "b" }
  lifecycle { prevent_destroy = true }
}

# cloudflare_teams_location.l stays in a comment
output "o" { value = "cloudflare_teams_location.l is \${cloudflare_teams_location.l.id}" }
`;
  expect((await mend({ "main.tf": before }, [])).main).toBe(`resource "cloudflare_zero_trust_dns_location" "l" {
  networks = [
    {
      network = "a" # first
    },
    # The second office
    { network = "b" },
  ]
  lifecycle { prevent_destroy = true }
}

# cloudflare_teams_location.l stays in a comment
output "o" { value = "cloudflare_teams_location.l is \${cloudflare_zero_trust_dns_location.l.id}" }
`);
});

test("lists a `dynamic` block with its line and its replacement", async () => {
  const lines = [
    'dynamic "configurations" {',
    "  for_each = var.ips",
    "  content {",
    "    value = configurations.value",
    "  }",
    "}",
  ];
  const { diff, left } = await mend(
    { "main.tf": resource("cloudflare_zone_lockdown", "l", 'zone_id = "z"', ...lines) },
    [],
  );
  expect(diff).toBe("");
  expect(left).toMatch(
    /main.tf:3\n.*\n +configurations = \[for configurations_value in var.ips : \{ value = configurations_value \}\]/,
  );
});

test("lists the edits of a JSON file, and makes none there", async () => {
  const json = JSON.stringify({ resource: { [APP]: { a: { name: "${var.name}" } } } }, undefined, 2);
  const { written, left } = await mend({ "main.tf.json": json }, ADMIN());
  expect(written).toEqual({ "main.tf.json": json, "moved.tf": moved("cloudflare_access_application.a", `${APP}.a`) });
  expect(left).toMatch(/main.tf.json:4\n.*JSON[^]*policies = \[[^]*name += "Staff"/);
});

test("lists the edits of a remote module, and makes none there", async () => {
  const installed = {
    ".terraform/modules/modules.json": JSON.stringify({
      Modules: [{ Key: "m", Source: "example/m/x", Dir: ".terraform/modules/m" }],
    }),
    ".terraform/modules/m/main.tf": resource(APP, "a") + removed("cloudflare_access_policy.p"),
  };
  const { written, left } = await mend({ "main.tf": call("example/m/x"), ...installed }, ADMIN("module.m."));
  expect(written).toMatchObject(installed);
  expect(left).toMatch(
    /modules\/m\/main.tf:1\n.*remote module[^]*name += "Staff"[^]*main.tf:3\n +Delete this `removed` block/,
  );
});

const outputs = (repetition, ...values) => ({
  "main.tf":
    resource(TUNNEL, "t", ...repetition) + values.map((value, at) => `output "o${at}" { value = ${value} }\n`).join(""),
});

test.each([
  [`${TUNNEL}.t.cname`, `"\${${TUNNEL}.t.id}.cfargotunnel.com"`],
  [`"https://\${${TUNNEL}.t["a"].cname}/x"`, `"https://\${${TUNNEL}.t["a"].id}.cfargotunnel.com/x"`],
  [`1 == ${TUNNEL}.t.cname`, `1 == "\${${TUNNEL}.t.id}.cfargotunnel.com"`],
  [`${TUNNEL}.t[*].cname`, `[for item in ${TUNNEL}.t[*] : "\${item.id}.cfargotunnel.com"]`],
  [`[for t in ${TUNNEL}.t : t.cname]`, `[for t in ${TUNNEL}.t : "\${t.id}.cfargotunnel.com"]`],
  ["cloudflare_tunnel.t.cname", `"\${${TUNNEL}.t.id}.cfargotunnel.com"`],
  ["var.t.cname", "var.t.cname"],
])("mends %s", async (before, after) => {
  expect((await mend(outputs([], before), [])).main).toContain(`value = ${after} }`);
});

test("reads a tunnel's token from one data source, with an instance for each tunnel", async () => {
  const { words } = await mend(
    outputs(
      ["for_each = var.sites"],
      `${TUNNEL}.t["a"].tunnel_token`,
      `{ for k, t in ${TUNNEL}.t : k => t.tunnel_token }`,
    ),
    [],
  );
  expect(words().match(/data "/g)).toHaveLength(1);
  expect(words()).toContain(`for_each = ${TUNNEL}.t account_id = each.value.account_id tunnel_id = each.value.id`);
  expect(words()).toContain(`value = data.${TUNNEL}_token.t["a"].token`);
  expect(words()).toContain(`k => data.${TUNNEL}_token.t[k].token`);
});

test("shows no secret as the context of a change", async () => {
  const tunnel = like("cloudflare_tunnel.office");
  const { diff } = await mend(
    { "main.tf": resource(TUNNEL, "office", `tunnel_secret = "${tunnel.attributes.secret}"`) },
    [tunnel],
  );
  expect(diff).toContain("+moved {");
  expect(diff).not.toContain("tunnel_secret");
});

test("refuses a configuration that has not been converted", async () => {
  const main = block("terraform", "required_providers {", '  cloudflare = { version = "~> 4.52" }', "}");
  await expect(mend({ "main.tf": main }, [])).rejects.toThrow("still requires Cloudflare provider ~> 4.52");
});

test("converts no part of a nested block that it cannot convert whole", async () => {
  const main = resource("cloudflare_page_rule", "p", "actions {", "  minify {", '    js = "on"', "  }", "}");
  const { diff, left } = await mend({ "main.tf": main }, []);
  expect([diff, left]).toEqual(["", expect.stringMatching(/main.tf:3\n.*`actions.minify`/)]);
});

test("lists a reference to a resource that has gone with its type", async () => {
  const main = resource("cloudflare_list", "l", "depends_on = [cloudflare_zone_settings_override.this]");
  expect((await mend({ "main.tf": main }, [])).left).toMatch(/main.tf:2\n.*no longer declared/);
});
