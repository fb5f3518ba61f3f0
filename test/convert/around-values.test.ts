import { describe, expect, test } from "vitest";
import { converted, convertedCase } from "../support/converted.js";
import { block, resource } from "../support/run-fix.js";
import { entry } from "../support/states.js";

const ONCE = { leavesOnce: true };
const lifecycle = (...lines) => ["lifecycle {", ...lines.map((line) => `  ${line}`), "}"];
const output = (hcl) => block('output "o"', `value = ${hcl}`);

describe("lifecycle", () => {
  test("goes to each resource that a block becomes, and ignore_changes to the one that holds the attribute", async () => {
    const { text } = await convertedCase("lifecycle", ONCE);
    expect(text).toContain('value = "medium" lifecycle { ignore_changes = [value] prevent_destroy = true }');
    expect(text).toContain('value = "strict" lifecycle { prevent_destroy = true }');
    expect(text).toMatch(
      /smart_routing" "a" \{[^}]*ignore_changes = \[\] .*tiered_caching" "a_tiered" \{[^}]*ignore_changes = \[value\]/,
    );
  });

  test("is never widened, and what it can no longer cover is left to the user", async () => {
    const { text, todos } = await convertedCase("lifecycle", ONCE);
    expect(text).not.toMatch(/\{ ignore_changes = \[(?:bindings|include|deployment_configs\.production\.env_vars)\]/);
    expect(text).toContain('ignore_changes = [deployment_configs.production.env_vars["S"]]');
    expect(todos.map(({ problem, hcl }) => hcl ?? /had `(.*?)`/.exec(problem)[1])).toEqual([
      "secret_text_binding",
      "deployment_configs[0].production[0].secrets",
      "ignore_changes = [include]",
      "include[0].ip",
    ]);
  });

  test("covers an attribute whole where all that goes into it was ignored", async () => {
    const binding = ["plain_text_binding {", '  name = "A"', "}"];
    const main = resource(
      "cloudflare_worker_script",
      "w",
      ...binding,
      ...lifecycle("ignore_changes = [plain_text_binding]"),
    );
    expect(await converted(main)).toMatchObject({
      left: "",
      text: expect.stringContaining("ignore_changes = [bindings]"),
    });
  });

  test("says where `all` comes to cover a policy too", async () => {
    const main =
      resource("cloudflare_access_application", "a", ...lifecycle("ignore_changes = all")) +
      resource("cloudflare_access_policy", "p", "application_id = cloudflare_access_application.a.id");
    expect((await converted(main, ONCE)).left).toContain("now covers `policies` too");
  });
});

describe("an override file", () => {
  test("says what differs with it, for each resource that its blocks become", async () => {
    const { words, left, text } = await convertedCase("override");
    expect([left, text]).toEqual(["", expect.not.stringContaining("dev")]);
    const override = words("dev_override.tf");
    expect(override).toMatch(/bindings = \[ \{ type = "kv_namespace".*text = "dev"/);
    expect(override).toContain(
      '"z_brotli" { count = 0 } resource "cloudflare_zone_setting" "z_ssl" { value = "flexible" }',
    );
    expect(override).toMatch(/access_application" "a" \{ policies = .*only-me@example\.com/);
  });

  test("switches on a setting that only it has", async () => {
    const settings = (...lines) => resource("cloudflare_zone_settings_override", "z", "settings {", ...lines, "}");
    const { text, words } = await converted(settings('ssl = "full"'), {
      files: { "override.tf": settings('ssl = "full"', 'brotli = "on"') },
    });
    expect(text).toMatch(/"z_brotli" \{[^}]*count = 0/);
    expect(words("override.tf")).toContain('"z_brotli" { count = 1 }');
  });
});

describe("a reference", () => {
  test.each([
    [
      "in a template's loop",
      "token-in-template",
      "try(data.cloudflare_zero_trust_tunnel_cloudflared_token.site[name].token",
    ],
    ["to a renamed data source", "data-sources", 'value = local.api_token_permission_groups_all_zone["DNS Write"]'],
    ["to a provider's alias", "alias", "provider = cloudflare.dns"],
    ["to a new record's hostname", "hostname-on-create", "domain = local.record_app_hostname"],
  ])("%s is followed", async (_, name, expected) => {
    expect(await convertedCase(name)).toMatchObject({ left: "", text: expect.stringContaining(expected) });
  });

  test.each([
    ["cloudflare_custom_hostname", "one(cloudflare_custom_hostname.x.ssl)", "one(cloudflare_custom_hostname.x.ssl[*])"],
    ["cloudflare_teams_list", "cloudflare_teams_list.x.items", "cloudflare_zero_trust_list.x.items[*].value"],
    [
      "cloudflare_ruleset",
      "cloudflare_ruleset.x.rules[0].action_parameters[0].headers[0].name",
      "[for key, item in coalesce(cloudflare_ruleset.x.rules[0].action_parameters.headers, {}) : merge(item, { name = key })][0].name",
    ],
  ])("into what has another form in %s gives the old form", async (type, hcl, expected) => {
    expect((await converted(resource(type, "x") + output(hcl))).text).toContain(`value = ${expected} `);
  });

  test("inside an argument that is written out again gets the new names too", async () => {
    const main =
      resource("cloudflare_tunnel", "t") +
      resource("cloudflare_record", "r", "name = cloudflare_tunnel.t.cname") +
      output("cloudflare_record.r.name");
    expect((await converted(main)).text).toContain(
      'value = "${cloudflare_zero_trust_tunnel_cloudflared.t.id}.cfargotunnel.com"',
    );
  });

  test("to a hostname needs no data source where the zone is at hand, or the state shows the name to be whole", async () => {
    const record = (zone) =>
      resource("cloudflare_record", "r", `zone_id = ${zone}`, 'name = "a.example.com"') +
      output("cloudflare_record.r.hostname");
    const managed = await converted(resource("cloudflare_zone", "z") + record("cloudflare_zone.z.id"));
    expect(managed.text).toMatch(/^(?!.*data ").*\$\{cloudflare_zone\.z\.name\}/);
    const state = [entry("cloudflare_record.r", { id: "1", hostname: "a.example.com" }, { schema_version: 3 })];
    expect((await converted(record("var.zone"), { state })).text).toContain("value = cloudflare_dns_record.r.name }");
  });
});

test("an import's target in a child module gets the new type", async () => {
  const main =
    block('module "m"', 'source = "./m"') + block("import", 'to = module.m.cloudflare_record.r["a"]', 'id = "z/r"');
  const { text } = await converted(main, { files: { "m/main.tf": resource("cloudflare_record", "r") } });
  expect(text).toContain('to = module.m.cloudflare_dns_record.r["a"]');
});

test("test files are named", async () => {
  const files = {
    "tests/dns.tftest.hcl": 'run "a" {\n  assert {\n    condition = cloudflare_record.r.ttl == 1\n  }\n}\n',
  };
  expect((await converted(resource("cloudflare_record", "r"), { files })).said).toContain(
    "not converted: tests/dns.tftest.hcl",
  );
});

test("a setting that only some instances of a count have keeps each one's index", async () => {
  const main = resource(
    "cloudflare_zone_settings_override",
    "z",
    "count = 2",
    "zone_id = var.zones[count.index]",
    "settings {",
    "  ssl = var.all[count.index].ssl",
    "}",
  );
  expect((await converted(main)).text).toMatch(
    /for_each = \{ for item_index in range\(2\) : item_index => item_index if .*zone_id = var\.zones\[each\.value\]/,
  );
});

test("without a state, what stands in for a deleted block still has each attribute that is read", async () => {
  const { text, said } = await converted(
    resource("cloudflare_zone_settings_override", "z", 'zone_id = "z"', "settings {", 'ssl = "strict"', "}") +
      block('output "first"', "value = cloudflare_zone_settings_override.z.initial_settings"),
  );
  expect([text, said]).toEqual([
    expect.stringContaining("initial_settings = null"),
    expect.stringContaining("has null for it"),
  ]);
});
