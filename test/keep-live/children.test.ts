import { expect, test } from "vitest";
import { run } from "../support/cli.js";
import { scratch, writeFiles } from "../support/files.js";
import { APP, app, block, id, policy, PROFILE, resource, runFix } from "../support/run-fix.js";
import { like } from "../support/states.js";

const emails = (...email) => ({ include: [{ email }] });
const variables = (...names) => names.map((name) => `variable "${name}" {}\n`).join("");
const ADMIN = [
  app("cloudflare_access_application.a", 1),
  policy("cloudflare_access_policy.p", 1, emails("a@example.com")),
];
const oldPolicy = (...lines) =>
  resource(
    "cloudflare_access_policy",
    "p",
    "application_id = cloudflare_access_application.a.id",
    'decision = "allow"',
    ...lines,
  );
const STAFF = oldPolicy('name = "Staff"', "precedence = 1", "include { email = var.staff }");
const PLAIN = { "main.tf": variables("staff") + resource(APP, "a", 'name = "A"') };
const SPREAD = "include = [for item in var.staff : { email = { email = item } }]";

test("writes a policy from the state where there is no old configuration", async () => {
  const { words, left } = await runFix(PLAIN, ADMIN);
  expect(words()).toContain(
    'name = "Staff" decision = "allow" precedence = 1 include = [{ email = { email = "a@example.com" } }]',
  );
  expect(left).toBe("");
});

test("prefers the expressions in --from, and goes round a list that is computed", async () => {
  expect((await runFix(PLAIN, ADMIN, { from: { "old.tf": STAFF } })).words()).toContain(SPREAD);
});

test("finds the old configuration in git's history, behind the commit that converted it", async () => {
  const repository = scratch({ "infra/main.tf": resource("cloudflare_access_application", "a") + STAFF });
  const git = (...args) =>
    run("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd: repository, reject: true });
  await git("init", "-q");
  await git("add", ".");
  await git("commit", "-qm", "v4");
  writeFiles(repository, { "infra/main.tf": PLAIN["main.tf"] });
  await git("commit", "-qam", "v5");
  expect((await runFix({}, ADMIN, { root: `${repository}/infra` })).words()).toContain(SPREAD);
});

test.each([
  [
    "says something else than the state",
    oldPolicy('name = "Other"', "precedence = 1", "include { email = var.staff }"),
  ],
  ["names a variable that is gone", STAFF.replace("var.staff", "var.gone")],
  ["has a computed switch", STAFF.replace("include {", "exclude { everyone = var.staff }\ninclude {")],
])("does not use an old block that %s", async (_, old) => {
  expect((await runFix(PLAIN, ADMIN, { from: { "old.tf": old } })).main).toContain('"a@example.com"');
});

test("moves a policy that is still declared into its application", async () => {
  const { words } = await runFix({ "main.tf": PLAIN["main.tf"] + STAFF }, ADMIN);
  expect(words()).toContain(SPREAD);
  expect(words()).not.toContain("cloudflare_access_policy");
});

test("makes a loop of a policy with for_each, which also suits an environment that has none", async () => {
  const old = oldPolicy(
    "for_each = var.staff",
    "name = each.key",
    "precedence = each.value.rank",
    "include { email = [each.value.mail] }",
  );
  const both = ["x", "y"].map((name, at) =>
    policy(`cloudflare_access_policy.p["${name}"]`, 1, { name, precedence: at + 1, ...emails("e") }),
  );
  const { words } = await runFix(PLAIN, { test: [ADMIN[0]], prod: [ADMIN[0], ...both] }, { from: { "old.tf": old } });
  expect(words()).toContain('[for policy_key, policy in var.staff : { decision = "allow" name = policy_key');
  expect(words()).toContain("{ email = { email = policy.mail } }");
});

test("keys what the instances disagree on, and refers to a managed group", async () => {
  const main =
    resource(APP, "a", "for_each = var.teams") +
    resource("cloudflare_zero_trust_access_group", "g", "for_each = var.teams");
  const team = (name, number, decision) => [
    app(`cloudflare_access_application.a["${name}"]`, number),
    { address: `cloudflare_access_group.g["${name}"]`, attributes: { id: id(number + 50) } },
    policy(`cloudflare_access_policy.p["${name}"]`, number, {
      name: `Team ${name}`,
      decision,
      include: [{ group: [id(number + 50)] }],
    }),
  ];
  const { words } = await runFix({ "main.tf": main }, [...team("ops", 1, "allow"), ...team("dev", 2, "deny")]);
  expect(words()).toContain('name = "Team ${each.key}" decision = { "dev" = "deny", "ops" = "allow" }[each.key]');
  expect(words()).toContain("id = cloudflare_zero_trust_access_group.g[each.key].id");
});

const inModules = (...lines) => ({
  "main.tf": block('module "m"', 'source = "./m"', "count = 2"),
  "m/main.tf": resource(APP, "a", ...lines),
});
const TWO_CALLS = [0, 1].flatMap((at) => [
  app(`module.m[${at}].cloudflare_access_application.a`, at, { name: `App ${at}` }),
  policy(`module.m[${at}].cloudflare_access_policy.p`, at, emails(`${at}@example.com`)),
]);

test("keys a module's instances by an argument that tells them apart", async () => {
  const { words } = await runFix(inModules("name = var.name"), TWO_CALLS);
  expect(words("m/main.tf")).toContain('{ "App 0" = "0@example.com", "App 1" = "1@example.com" }[var.name]');
});

test("shows the values, and writes none, where nothing tells the instances apart", async () => {
  const { written, left } = await runFix(inModules('name = "A"'), TWO_CALLS);
  expect(written["m/main.tf"]).not.toContain("policies");
  expect(left).toMatch(
    /m\/main.tf:1\n.*\n +# module.m\[0\].*\n.*0@example.com.*\n +# module.m\[1\].*\n.*1@example.com/,
  );
});

test("writes no literal on which the environments disagree", async () => {
  const prod = [ADMIN[0], policy("cloudflare_access_policy.p", 1, emails("b@example.com"))];
  const { main, left } = await runFix(PLAIN, { test: ADMIN, prod });
  expect(main).not.toContain("policies");
  expect(left).toMatch(/in test\n.*a@example.com.*\n.* in prod\n.*b@example.com/);
});

test("neither writes nor shows a sensitive value", async () => {
  const sensitive_attributes = [[{ type: "get_attr", value: "include" }]];
  const hidden = policy("cloudflare_access_policy.p", 1, emails("boss@example.com"), { sensitive_attributes });
  const { main, left, diff } = await runFix(PLAIN, [ADMIN[0], hidden]);
  expect(main + left + diff).not.toContain("boss@");
  expect(left).toContain("holds a secret");
});

test("adds to a list that has reusable policies, in the order of precedence", async () => {
  const main = resource(APP, "a", "policies = [", "  { id = var.shared, precedence = 2 }, # shared", "]");
  expect((await runFix({ "main.tf": main }, ADMIN)).words()).toMatch(
    /policies = \[ \{ name = "Staff".* \{ id = var.shared, precedence = 2 \}, # shared \]/,
  );
});

test.each([
  ["a computed list", ["policies = var.policies"], "The list is computed"],
  ["a precedence that is taken", ["policies = [{ id = var.shared, precedence = 1 }]"], "same `precedence`"],
])("leaves %s, with the HCL", async (_, lines, why) => {
  const { main, left } = await runFix({ "main.tf": resource(APP, "a", ...lines) }, ADMIN);
  expect(main).toContain(lines.join("\n  "));
  expect(left).toMatch(new RegExp(`main.tf:2\\n.*${why}[^]*name += "Staff"`));
});

test("takes split tunnel routes from the block that tf-migrate commented out, `dynamic` and all", async () => {
  const old = resource(
    "cloudflare_split_tunnel",
    "engineers",
    'mode = "exclude"',
    'dynamic "tunnels" {',
    "for_each = var.routes",
    "content {",
    "address = tunnels.value",
    "description = tunnels.key",
    "}",
    "}",
  );
  const comment = `/** MIGRATION_WARNING: not found\n${old.replace(/^(?=.)/gm, "*  ")}*/\n`;
  const state = [like("cloudflare_device_settings_policy.engineers"), like("cloudflare_split_tunnel.engineers")];
  const { words, main } = await runFix(
    { "main.tf": variables("routes") + comment + resource(PROFILE, "engineers", "precedence = 10098") },
    state,
  );
  expect(words()).toContain(
    "for tunnels_key, tunnels in var.routes : { address = tunnels, description = tunnels_key }",
  );
  expect(main).toContain(comment);
});

const BROKEN = `resource "${APP}" "a" {
  policies = [
    {
      id = cloudflare_zero_trust_access_policy.r["x"
        precedence = 1
      }
    ]
    type = "self_hosted"
  }

  resource "cloudflare_zero_trust_access_policy" "r" {
    for_each = var.staff
  }
`;
const REUSING = [
  app("cloudflare_access_application.a", 1, { policies: [id(7), id(8)] }),
  ...["x", "y"].map((key, at) =>
    like("cloudflare_access_policy.reusable", { id: id(7 + at) }, { address: `cloudflare_access_policy.r["${key}"]` }),
  ),
];

test("restores a list that tf-migrate broke at an index, from the state or the old configuration", async () => {
  const { main } = await runFix({ "main.tf": BROKEN }, REUSING);
  expect(main).toContain(
    '    { id = cloudflare_zero_trust_access_policy.r["y"].id, precedence = 2 },\n  ]\n  type = "self_hosted"\n}\n',
  );

  const old = resource("cloudflare_access_application", "a", "policies = [for p in cloudflare_access_policy.r : p.id]");
  const { words } = await runFix({ "main.tf": BROKEN, "main.tf.backup": old }, REUSING);
  expect(words()).toContain(
    "for index, id in [for p in cloudflare_zero_trust_access_policy.r : p.id] : { id = id, precedence = index + 1 }",
  );
});

test("refuses to guess at a broken list that no state has", async () => {
  await expect(runFix({ "main.tf": BROKEN }, [])).rejects.toThrow("broke a list in the block at main.tf:1");
});

test("shows a policy that was written for another environment, and does not change it", async () => {
  const { root, main } = await runFix(PLAIN, ADMIN);
  const prod = [ADMIN[0], policy("cloudflare_access_policy.p", 1, emails("b@example.com"))];
  const later = await runFix({}, { prod, test: ADMIN }, { root });
  expect(later.main).toBe(main);
  expect(later.left).toMatch(/"Staff" is not as the state has it[^]*in prod\n.*b@example.com/);
});
