import { expect, test } from "vitest";
import { APP, app, block, policy, resource, runFix, TUNNEL } from "../support/run-fix.js";
import { like, record } from "../support/states.js";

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
  const { main } = await runFix({ "main.tf": [own[0], made[0], made[1], own[1], own[2], made[2]].join("\n") }, []);
  expect(main).toBe(own.join("\n"));
});

test("keeps a `removed` block whose entry would otherwise be moved and destroyed", async () => {
  const { diff, left } = await runFix({ "main.tf": removed("cloudflare_record.www") }, [
    record("cloudflare_record.www", 1),
  ]);
  expect(diff).toBe("");
  expect(left).toContain("cloudflare_record.www: { action: forget }");
});

test("adds one `moved` block to a module, for all of its instances", async () => {
  const state = [0, 1].map((at) => record(`module.m[${at}].cloudflare_record.www`, at));
  const { written } = await runFix({ "main.tf": call("./m"), "m/main.tofu": WWW, "m/main.tf": "" }, state);
  expect(written).toEqual({ "main.tf": call("./m"), "m/main.tofu": `${WWW}\n${MOVE}`, "m/main.tf": "" });
});

test("deletes the moves between types, and adds none, with --strategy convert", async () => {
  const within = moved("cloudflare_list.a", "cloudflare_list.b");
  const state = [record("cloudflare_record.www", 1), record("cloudflare_record.other", 2)];
  const other = resource("cloudflare_dns_record", "other");
  const { main } = await runFix({ "main.tf": [WWW, MOVE, within, other].join("\n") }, state, { strategy: "convert" });
  expect(main).toBe([WWW, within, other].join("\n"));
});

test("replaces a whole move that an instance at the new address would cancel", async () => {
  const state = [record('cloudflare_record.www["a"]', 1), record('cloudflare_dns_record.www["b"]', 2)];
  const { main } = await runFix({ "main.tf": `${WWW}\n${MOVE}` }, state);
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
  expect((await runFix({ "main.tf": before }, [])).main).toBe(`resource "cloudflare_zero_trust_dns_location" "l" {
  networks = [
    {
      network = "a" # first
    },

    # The second office
    {
      network = "b"
    },
  ]

  lifecycle { prevent_destroy = true }
}

${moved("cloudflare_teams_location.l", "cloudflare_zero_trust_dns_location.l")}
# cloudflare_teams_location.l stays in a comment
output "o" { value = "cloudflare_teams_location.l is \${cloudflare_zero_trust_dns_location.l.id}" }
`);
});

test("turns a `dynamic` block that another converter left into a `for` expression", async () => {
  const lines = [
    'dynamic "configurations" {',
    "  for_each = var.ips",
    "  content {",
    "    value = configurations.value",
    "  }",
    "}",
  ];
  const { words, left } = await runFix(
    { "main.tf": resource("cloudflare_zone_lockdown", "l", 'zone_id = "z"', ...lines) },
    [],
  );
  expect(left).toBe("");
  expect(words()).toContain("configurations = [for configurations in var.ips : { value = configurations }]");
});

test("lists the edits of a generated JSON file, and makes none", async () => {
  const json = JSON.stringify({ resource: { [APP]: { a: { name: "${var.name}" } } } }, undefined, 2);
  const { written, left } = await runFix({ "cdk.tf.json": json }, ADMIN());
  expect(written).toEqual({ "cdk.tf.json": json });
  expect(left).toMatch(/cdk.tf.json:4\n.*generated[^]*policies = \[[^]*name += "Staff"[^]*moved \{/);
});

test("lists the edits of a remote module, and makes none there", async () => {
  const installed = {
    ".terraform/modules/modules.json": JSON.stringify({
      Modules: [{ Key: "m", Source: "example/m/x", Dir: ".terraform/modules/m" }],
    }),
    ".terraform/modules/m/main.tf": resource(APP, "a") + removed("cloudflare_access_policy.p"),
  };
  const { written, left } = await runFix({ "main.tf": call("example/m/x"), ...installed }, ADMIN("module.m."));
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
  const repetition = /\["a"\]|for t/.test(before) ? ["for_each = var.sites"] : [];
  expect((await runFix(outputs(repetition, before), [])).main).toContain(`value = ${after} }`);
});

test("reads a tunnel's token from one data source, with an instance for each tunnel", async () => {
  const { words } = await runFix(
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
  const { diff } = await runFix(
    { "main.tf": resource(TUNNEL, "office", `tunnel_secret = "${tunnel.attributes.secret}"`) },
    [tunnel],
  );
  expect(diff).toContain("+moved {");
  expect(diff).not.toContain("tunnel_secret");
});

test("lists a block that the new release has no place for, and keeps it in the text", async () => {
  const main = resource("cloudflare_page_rule", "p", "unheard_of {", '  js = "on"', "}");
  const { words, left } = await runFix({ "main.tf": main }, []);
  expect(words()).toContain('unheard_of = { js = "on" }');
  expect(left).toMatch(/main.tf:2\n.*`unheard_of`/);
});

test("warns of a key inside an object that Terraform would ignore", async () => {
  const main = resource("cloudflare_page_rule", "p", 'actions = { ssl = "full", unheard_of = 1 }');
  expect((await runFix({ "main.tf": main }, [])).warnings).toEqual([
    expect.stringMatching(/^main.tf:1: .* has no `actions.unheard_of`/),
  ]);
});

test("lists a reference to a resource that has gone with its type", async () => {
  const main = resource("cloudflare_list", "l", "depends_on = [cloudflare_zone_settings_override.this]");
  expect((await runFix({ "main.tf": main }, [])).left).toMatch(/main.tf:2\n.*no longer declared/);
});
