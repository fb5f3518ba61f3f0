import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startApi } from "../support/api.js";
import { tfmend } from "../support/cli.js";
import { fixture, scratch, writeFiles } from "../support/files.js";
import { ACCOUNT, ZONE } from "../support/states.js";
import { describeWithRealProvider, terraformEnv, terraformIn } from "../support/terraform.js";
import { edit, upgraded } from "./edit-estate.js";
import { EVERYDAY_EDITS, WHOLE_OBJECTS } from "./everyday-edits.js";

const LONG = { timeout: 900_000 };
const REQUIRED = 'terraform {\n  required_providers {\n    cloudflare = { source = "cloudflare/cloudflare" }\n  }\n}\n';
const blockedIn = ({ changes }) => changes.filter(({ level }) => level === "blocked");

/** A root module on the real provider, applied to an empty API. */
async function applied(main, files = {}) {
  const api = await startApi();
  onTestFinished(api.close);
  const [folder, env] = [
    scratch({ "versions.tf": REQUIRED, "main.tf": main, ...files }),
    { ...terraformEnv({ real: true }), ...api.env },
  ];
  const terraform = terraformIn(folder, env);
  await terraform("init");
  await terraform("apply", "-auto-approve");
  const verify = async () =>
    JSON.parse((await tfmend(["verify", "tf.plan", "--as-planned", "--format", "json"], { cwd: folder, env })).stdout);
  return { api, folder, terraform, verify };
}

const UPLOADS = (version) => `
resource "cloudflare_workers_script" "w" {
  account_id     = "${ACCOUNT}"
  script_name    = "w"
  main_module    = "main.js"
  content_file   = "main.js"
  content_sha256 = filesha256("main.js")
  bindings       = [{ type = "plain_text", name = "VERSION", text = "${version}" }]
}
resource "cloudflare_snippet" "s" {
  zone_id      = "${ZONE}"
  snippet_name = "s"
  metadata     = { main_module = "main.js" }
  files        = [{ name = "main.js", content = "// ${version}" }]
}
resource "cloudflare_workers_kv" "k" {
  account_id   = "${ACCOUNT}"
  namespace_id = "${"0".repeat(32)}"
  key_name     = "version"
  value        = "${version}"
}
`;

/** The first sends a PATCH, and the others a PUT with a boolean that does not change. */
const MIXED = {
  "cloudflare_zero_trust_device_default_profile.p": (isNew) => [
    isNew ? "lan_allow_minutes = 5\n  disable_auto_fallback = true" : "",
  ],
  "cloudflare_zero_trust_gateway_policy.p": (isNew) => [
    'name = "Threats"',
    'action = "block"',
    "enabled = true",
    "precedence = 10",
    'filters = ["dns"]',
    `description = "${isNew}"`,
    "rule_settings = { block_page_enabled = true }",
  ],
  "cloudflare_load_balancer_monitor.p": (isNew) => [
    "follow_redirects = true",
    "allow_insecure = true",
    'expected_codes = "200"',
    `description = "${isNew}"`,
  ],
  "cloudflare_zero_trust_access_application.p": (isNew) => [
    `name = "${isNew}"`,
    'type = "self_hosted"',
    'domain = "a.example.com"',
    "enable_binding_cookie = true",
  ],
};

/** With `order`, each resource waits for the one before it. */
function mixed(isNew, order = []) {
  const blocks = Object.entries(MIXED).map(([address, linesOf]) => {
    const earlier = order[order.indexOf(address) - 1];
    const lines = [`account_id = "${ACCOUNT}"`, ...linesOf(isNew), earlier ? `depends_on = [${earlier}]` : ""];
    return `resource "${address.replace(".", '" "')}" {\n  ${lines.join("\n  ")}\n}\n`;
  });
  return blocks.join("");
}

const permutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

describeWithRealProvider("--as-planned on the real provider", () => {
  test("passes twenty everyday edits, and blocks each where it hides a loss", LONG, async () => {
    const me = await upgraded();
    for (const [file, from, to] of [...EVERYDAY_EDITS.map((one) => one.slice(1, 4)), ...WHOLE_OBJECTS])
      edit(me, file, from, to);
    await me.plan("-out=tf.plan");
    const verify = async () =>
      JSON.parse((await me.cli("verify", "tf.plan", "--as-planned", "--format", "json")).stdout);
    const addresses = EVERYDAY_EDITS.map(([address]) => `cloudflare_${address}`);

    const honest = await verify();
    expect(blockedIn(honest)).toEqual([]);
    expect(honest.writes.map(({ address }) => address)).toEqual(expect.arrayContaining(addresses));

    const own = Object.keys(JSON.parse(readFileSync(fixture("estate/test.api.json"), "utf8")));
    for (const [isIt, hide] of EVERYDAY_EDITS.map((one) => one.slice(4)))
      hide(me.api.store[own.find((path) => isIt(me.api.store[path], path))]);
    expect(
      blockedIn(await verify())
        .map(({ address }) => address)
        .sort(),
    ).toEqual(addresses.sort());
  });

  test("passes an upload that keeps what is live, and blocks one that drops something", LONG, async () => {
    const me = await applied(UPLOADS(1), { "main.js": "export default {}" });
    const objectAt = (end) => Object.entries(me.api.store).find(([path]) => path.endsWith(end))[1];
    writeFiles(me.folder, { "main.tf": UPLOADS(2) });
    await me.terraform("plan", "-out=tf.plan");
    const honest = await me.verify();
    expect([blockedIn(honest), honest.verdict, honest.warnings, honest.writes.length]).toEqual([[], "clean", [], 3]);

    // The provider's refresh passes over a secret that the state lacks, so even a new plan does not show it.
    objectAt("/scripts/w").bindings.push({ type: "secret_text", name: "FROM_DASHBOARD", text: "not-a-secret" });
    objectAt("/values/version").expiration = "4102444800";
    await me.terraform("plan", "-out=tf.plan");
    objectAt("/snippets/s").files.push({ name: "helper.js", content: "// helper" });
    expect(blockedIn(await me.verify()).map(({ reason }) => reason)).toEqual([
      expect.stringContaining('files loses "helper.js"'),
      expect.stringContaining("has expiration"),
      expect.stringContaining("FROM_DASHBOARD is a secret that was set outside Terraform"),
    ]);
  });

  test("no apply loses a value after a pass, in a forced order or in Terraform's own", LONG, async () => {
    const me = await applied(mixed(false));
    const [objects, state] = [structuredClone(me.api.store), (await me.terraform("state", "pull")).stdout];
    const switchesIn = (store) =>
      Object.values(store).flatMap((one) => [
        one.enabled,
        one.follow_redirects,
        one.allow_insecure,
        one.enable_binding_cookie,
        one.rule_settings?.block_page_enabled,
      ]);
    const forced = permutations(Object.keys(MIXED)).filter((_, at) => at % 3 !== 1);
    const outcomes = [];
    for (const order of [...forced, [], [], [], []]) {
      Object.assign(me.api.store, structuredClone(objects));
      // A PATCH spoils the encoder of a kind of value where it sets one that was null.
      Reflect.deleteProperty(me.api.store[`/accounts/${ACCOUNT}/devices/policy`], "disable_auto_fallback");
      writeFiles(me.folder, { "main.tf": mixed(true, order), "terraform.tfstate": state });
      await me.terraform("plan", "-out=tf.plan");
      const { verdict, applyFirst } = await me.verify();
      const inSteps = order.length === 0 && outcomes.length % 2 === 0;
      for (const address of inSteps ? applyFirst : [])
        await me.terraform("apply", "-auto-approve", `-target=${address}`);
      // A spoiled request can also end in an error, after the harm is done.
      await me.terraform("apply", "-auto-approve").catch(() => undefined);
      const lost = JSON.stringify(switchesIn(me.api.store)) !== JSON.stringify(switchesIn(objects));
      outcomes.push({ order, isSafe: verdict !== "blocked" || inSteps, lost });
    }
    expect(outcomes.filter(({ isSafe, lost }) => isSafe && lost)).toEqual([]);
    expect(outcomes.filter(({ lost }) => lost).length).toBeGreaterThan(0);
    expect(outcomes.filter(({ isSafe }) => isSafe).length).toBeGreaterThan(5);
  });
});
