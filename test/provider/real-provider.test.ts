import { copyFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseState } from "../../src/index.js";
import { startApi } from "../support/api.js";
import { run, tfmend } from "../support/cli.js";
import { readStore } from "../support/estates/small-estate.js";
import { fixture, scratch } from "../support/files.js";
import { startBackend } from "../support/servers/backend.js";
import { edgeText } from "../support/states.js";
import { describeWithRealProvider, terraformEnv, terraformIn } from "../support/terraform.js";

/** The API lists an application's policies and a profile's routes in the parent's reply. The fixtures store them apart. */
function withChildrenListed(store) {
  for (const [path, child] of Object.entries(store)) {
    const application = store[/^(.*\/access\/apps\/[^/]+)\/policies\//.exec(path)?.[1]];
    if (application) application.policies = [...(application.policies ?? []), child];
    const profile = store[/^(.*\/devices\/policy\/[^/]+)\/exclude$/.exec(path)?.[1]];
    if (profile) profile.exclude = child;
  }
  return store;
}

async function estate(name, config, files) {
  const cwd = scratch(files);
  cpSync(fixture(name, config), cwd, { recursive: true });
  writeFileSync(join(cwd, "versions.tf"), readFileSync(fixture("edge/v5/versions.tf")));
  const api = await startApi(withChildrenListed(readStore(name)));
  onTestFinished(api.close);
  const env = { ...terraformEnv({ real: true }), ...api.env };
  const terraform = terraformIn(cwd, env);
  await terraform("init");
  const ok = async (...args) => {
    const result = await tfmend(args, { cwd, env });
    expect(result.exitCode, result.all).toBe(0);
    return result.stdout;
  };
  /** From `pull` to `push`. The first plan shows `fix` what is live. */
  const upgrade = async (strategy) => {
    await ok("pull");
    const [, digest] = /Digest: (\w+)/.exec(await ok("plan", "--strategy", strategy));
    await ok("approve", "--digest", digest);
    await ok("run");
    await tfmend(["verify"], { cwd, env });
    await ok("fix", "--write");
    await ok("verify");
    await ok("push", "--confirm", "default");
  };
  return { cwd, env, api, terraform, ok, upgrade };
}

describeWithRealProvider("on the real provider", () => {
  test.each(["least", "reimport"])(
    "the edge estate goes through the workspace with strategy %s, to nothing to add or destroy",
    async (strategy) => {
      const backend = await startBackend();
      onTestFinished(backend.close);
      backend.at().text = edgeText;
      const { api, terraform, upgrade } = await estate("edge", "v5", { "backend.tf": backend.at().hcl });
      await upgrade(strategy);
      expect((await terraform("plan")).stdout).toMatch(/No changes|Plan: 0 to add, \d+ to change, 0 to destroy/);
      expect([api.writes(), backend.at().writes.length]).toEqual([[], 1]);
    },
  );

  test("the edge estate is converted with no import of a renamed type, and keeps every secret", async () => {
    const backend = await startBackend();
    onTestFinished(backend.close);
    backend.at().text = edgeText;
    const { cwd, terraform, upgrade } = await estate("edge", "v5", { "backend.tf": backend.at().hcl });
    const plannedFrom = async () => {
      await terraform("plan", "-refresh=false", "-out=tf.plan");
      return JSON.parse((await terraform("show", "-json", "tf.plan")).stdout).resource_changes;
    };
    for (const path of readdirSync(cwd, { recursive: true }).filter((name) => name.endsWith(".tf")))
      writeFileSync(join(cwd, path), readFileSync(join(cwd, path), "utf8").replace(/^moved \{[^]*?^\}/gm, ""));

    await upgrade("convert");

    const { steps } = JSON.parse(readFileSync(join(cwd, ".tfmend/default/repair/repair.json"), "utf8"));
    expect(steps.filter(({ kind, from }) => kind === "move" || (kind === "import" && from))).toEqual([]);
    expect((await terraform("plan")).stdout).toMatch(/No changes|Plan: 0 to add, \d+ to change, 0 to destroy/);
    const upgraded = JSON.stringify((await plannedFrom()).map(({ change }) => change.before));
    const secrets = parseState(edgeText).instances.flatMap(({ attributes }) =>
      [attributes.secret, attributes.client_secret].filter(Boolean),
    );
    expect([secrets.length > 1, secrets.filter((secret) => !upgraded.includes(secret))]).toEqual([true, []]);
  });

  test("patched early v5 state plans with no error and nothing to add or destroy, and keeps the tunnel's secret", async () => {
    const { cwd, env, terraform, ok } = await estate("early-v5", "config", {});
    const original = fixture("early-v5/5.8.4.tfstate");
    copyFileSync(original, join(cwd, "terraform.tfstate"));
    await ok("plan", original);
    expect((await run("bash", ["tfmend-repair/01-patch.sh", "terraform.tfstate"], { cwd, env })).exitCode).toBe(0);
    expect((await terraform("plan", "-out=tf.plan")).stdout).toMatch(
      /No changes|Plan: 0 to add, \d+ to change, 0 to destroy/,
    );

    const tunnel = ({ type }) => type === "cloudflare_zero_trust_tunnel_cloudflared";
    const { before } = JSON.parse((await terraform("show", "-json", "tf.plan")).stdout).resource_changes.find(
      tunnel,
    ).change;
    expect(before.tunnel_secret).toBe(
      JSON.parse(readFileSync(original, "utf8")).resources.find(tunnel).instances[0].attributes.tunnel_secret,
    );
    await ok("verify", "tf.plan", "--state", original);
  });
});
