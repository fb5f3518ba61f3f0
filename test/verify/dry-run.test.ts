import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { apiError, startApi } from "../support/api.js";
import { tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { change, create, planJson } from "../support/plans.js";
import { ACCOUNT, ZONE } from "../support/states.js";
import { describeWithRealProvider, REAL_PROVIDER } from "../support/terraform.js";
import { recordedStarts, writeProvider } from "../support/write-provider.js";

const RECORDS = `/zones/${ZONE}/dns_records`;
const RECORD = { name: "www.example.com", type: "A", content: "192.0.2.1", ttl: 1, proxied: true };

/** An update that the plan alone finds harmless. */
function harmlessUpdate(id = "one", more = {}) {
  const state = { id, zone_id: ZONE, ...RECORD, ...more };
  return change(`cloudflare_dns_record.${id}`, ["update"], { ...state, comment: "" }, { ...state, comment: null });
}

async function verify(changes, store, { misbehaviour, env, args = [], prepare, binary } = {}) {
  const api = await startApi(store);
  onTestFinished(api.close);
  prepare?.(api);
  const cwd = scratch({ "plan.json": planJson(changes) });
  const starts = join(cwd, "starts");
  const provider = args.includes("--no-probe")
    ? []
    : ["--provider", binary ?? writeProvider(cwd, { recordTo: starts, ...misbehaviour })];
  const result = await tfmend(["verify", "plan.json", "--format", "json", ...provider, ...args], {
    cwd,
    env: { ...api.env, ...env },
  });
  const report = result.exitCode === 1 ? undefined : JSON.parse(result.stdout);
  return { ...result, report, api, starts: recordedStarts(starts), reason: report?.changes[0]?.reason };
}

const live = (more = {}, id = "one") => ({ [`${RECORDS}/${id}`]: { id, ...RECORD, ...more } });

describe("a request is compared with the live object", () => {
  test("and passes where it differs only in what the API sets or fills in", async () => {
    const { exitCode, report } = await verify(
      [harmlessUpdate()],
      live({ created_on: "2025-01-01T00:00:00Z", tags: [], settings: {} }),
    );
    expect([exitCode, report.verdict, report.basis]).toEqual([0, "clean", "requests"]);
  });

  test("a field that no request is known to write is for review, once a type", async () => {
    const news = { brand_new: { key: "live-marker" }, also_new: false };
    const { report, reason, all } = await verify([harmlessUpdate(), harmlessUpdate("two")], {
      ...live(news),
      ...live(news, "two"),
    });
    expect(report.changes.map(({ level }) => level)).toEqual(["review", "harmless"]);
    expect(reason).toMatch(/leaves out also_new and brand_new.key, .* 1 more object of this type/);
    expect(all).not.toContain("live-marker");
  });

  test("a field that a request can write and the provider lacks is blocked, with what helps in place of HCL", async () => {
    const { exitCode, report, reason } = await verify([harmlessUpdate()], live({ include_shadow_metadata: true }));
    expect([exitCode, report.changes[0].details[0].hcl]).toEqual([2, undefined]);
    expect(reason).toMatch(
      /which the provider does not know, and the provider's PUT would drop it.* No line of HCL keeps it/,
    );
  });

  test("a PUT undoes what the state does not show, and the reason has the HCL but nothing of the request", async () => {
    const { exitCode, reason } = await verify([harmlessUpdate()], live({ content: "192.0.2.99" }));
    expect([exitCode, reason]).toEqual([2, expect.stringContaining('set `content = "192.0.2.99"`')]);
    expect(reason).not.toContain('192.0.2.1"');
  });

  test("a PATCH leaves alone what it does not name, and a secret that the API never returns is no change", async () => {
    const tunnel = {
      id: "t",
      account_id: ACCOUNT,
      name: "office",
      config_src: "local",
      tunnel_secret: "secret-marker",
    };
    const update = change(
      "cloudflare_zero_trust_tunnel_cloudflared.a",
      ["update"],
      { ...tunnel, status: "down" },
      tunnel,
      { after_unknown: { status: true } },
    );
    const store = {
      [`/accounts/${ACCOUNT}/cfd_tunnel/t`]: { id: "t", name: "office", config_src: "local", brand_new: true },
    };
    const { report, all } = await verify([update], store);
    expect([report.verdict, report.basis, all.includes("secret-marker")]).toEqual(["clean", "requests", false]);
  });

  test.each([
    ["lacks it too", {}, "clean"],
    ["has it", { ruleset: "" }, "blocked"],
  ])("an empty value inside a nested object may go where the live object %s", async (_, liveParameters, verdict) => {
    const ruleset = (parameters) => ({
      id: "r",
      zone_id: ZONE,
      name: "waf",
      kind: "zone",
      phase: "http_request_firewall_custom",
      description: "",
      rules: [
        {
          id: "a",
          ref: "a",
          action: "skip",
          expression: "true",
          description: "",
          enabled: true,
          action_parameters: { phases: ["http_ratelimit"], ...parameters },
        },
      ],
    });
    const update = change("cloudflare_ruleset.r", ["update"], ruleset({ ruleset: "" }), ruleset({ ruleset: null }));
    const { zone_id, ...object } = ruleset(liveParameters);
    const { report } = await verify([update], { [`/zones/${zone_id}/rulesets/r`]: object });
    expect([report.verdict, report.basis]).toEqual([verdict, "requests"]);
  });

  test("a change that the plan shows is reported once", async () => {
    const state = { id: "one", zone_id: ZONE, ...RECORD };
    const { report } = await verify(
      [change("cloudflare_dns_record.one", ["update"], state, { ...state, proxied: false })],
      live(),
    );
    expect(report.changes[0].details).toMatchObject([{ level: "blocked", change: "proxied", hcl: "proxied = true" }]);
  });

  test("a create that writes over a setting is blocked, unless the setting is so already", async () => {
    const setting = (value) => create("cloudflare_zone_setting.ssl", { zone_id: ZONE, setting_id: "ssl", value });
    const store = { [`/zones/${ZONE}/settings/ssl`]: { id: "ssl", value: "strict" } };
    const verdicts = [
      (await verify([setting("off")], store)).report.verdict,
      (await verify([setting("strict")], store)).report.verdict,
    ];
    expect(verdicts).toEqual(["blocked", "review"]);
  });

  test("many records cost two requests, not one each", async () => {
    const ids = Array.from({ length: 50 }, (_, index) => `r${index}`);
    const { report, api } = await verify(
      ids.map((id) => harmlessUpdate(id)),
      Object.assign({}, ...ids.map((id) => live({}, id))),
    );
    expect([report.verdict, report.basisReason]).toEqual(["clean", expect.stringContaining("50 changes")]);
    // One record is read by itself, to check the listing. The refresh after each apply is answered from what was recorded.
    expect(api.requests).toHaveLength(2);
  });
});

describe("with --as-planned", () => {
  const state = { id: "one", zone_id: ZONE, ...RECORD };
  const edit = change("cloudflare_dns_record.one", ["update"], state, { ...state, content: "192.0.2.2" });
  const others = [
    create("cloudflare_dns_record.new", { zone_id: ZONE, ...RECORD }),
    change("cloudflare_dns_record.old", ["delete"], state, null),
  ];
  const args = ["--as-planned"];

  test("what the plan shows passes, creates and destroys too", async () => {
    const { exitCode, report } = await verify([edit, ...others], live(), { args });
    expect([exitCode, report.verdict, report.warnings, report.writes.length]).toEqual([0, "clean", [], 3]);
  });

  test("what it hides is blocked", async () => {
    const { report } = await verify([edit], live({ ttl: 300 }), { args });
    expect(report.changes[0].details).toMatchObject([{ level: "blocked", change: "ttl" }]);
  });

  test("so is a change that the plan shows and no request makes", async () => {
    const unsent = change("cloudflare_dns_record.one", ["update"], state, { ...state, ttl: 300 });
    const { reason } = await verify([unsent], live(), { args, misbehaviour: { unsent: "ttl" } });
    expect(reason).toContain("The plan shows a change to ttl, and the provider's request would not make it");
  });

  test("there is no verdict without a dry run", async () => {
    const { exitCode, stderr } = await verify([edit], live(), { args, env: { CLOUDFLARE_API_TOKEN: "" } });
    expect([exitCode, stderr.replace(/\s+/g, " ")]).toEqual([1, expect.stringContaining("there is no token")]);
  });
});

test("no credential or proxy reaches the provider, and no write reaches the API", async () => {
  const planted = {
    CLOUDFLARE_API_TOKEN: "planted-token".padEnd(40, "0"),
    CLOUDFLARE_API_KEY: "planted-key",
    CLOUDFLARE_EMAIL: "planted@example.com",
    CLOUDFLARE_API_USER_SERVICE_KEY: "planted-service-key",
    AWS_SECRET_ACCESS_KEY: "planted-aws",
    HTTPS_PROXY: "http://planted@127.0.0.1:9",
  };
  const { report, api, starts } = await verify([harmlessUpdate()], live(), { env: planted });
  expect([report.basis, starts.length]).toEqual(["requests", 1]);
  expect(JSON.stringify(starts)).not.toContain("planted");
  expect(starts[0].env.CLOUDFLARE_BASE_URL).not.toContain(new URL(api.url).host);
  expect(api.requests).toEqual([{ method: "GET", path: `${RECORDS}/one`, query: {} }]);
  expect(api.store).toEqual(live());
});

describe("what the provider would do wrong is foretold", () => {
  test("a crash, and the changes after it are still tried", async () => {
    const { report } = await verify(
      [harmlessUpdate("bad"), harmlessUpdate("one")],
      { ...live({}, "bad"), ...live() },
      { misbehaviour: { crashOn: '"bad"' } },
    );
    expect(report.changes).toMatchObject([
      {
        address: "cloudflare_dns_record.bad",
        level: "blocked",
        reason: expect.stringContaining("crashes when it applies"),
      },
      { address: "cloudflare_dns_record.one", level: "harmless" },
    ]);
  });

  test("an error, without the values that it quotes", async () => {
    const more = { content: "a-long-value-marker" };
    const { reason } = await verify([harmlessUpdate("one", more)], live(more), { misbehaviour: { echoOn: "marker" } });
    expect(reason).toContain("fails when it applies");
    expect(reason).not.toContain("marker");
  });

  test("a result that is not the planned one", async () => {
    const { reason } = await verify([harmlessUpdate()], live(), { misbehaviour: { drop: "ttl" } });
    expect(reason).toContain('"inconsistent result": the provider gives ttl another value');
  });
});

describe("what cannot be checked is said", () => {
  test.each([
    ["there is no token", { env: { CLOUDFLARE_API_TOKEN: "" } }],
    ["--no-probe was given", { args: ["--no-probe"] }],
  ])("the plan alone is judged where %s", async (why, options) => {
    const { report, api } = await verify([harmlessUpdate()], live({ brand_new: true }), options);
    expect([report.basis, report.basisReason, api.requests]).toEqual(["plan", expect.stringContaining(why), []]);
  });

  test("an object that the token may not read is for review", async () => {
    const { report, reason } = await verify([harmlessUpdate()], live(), {
      prepare: (api) => api.intercept(() => apiError(403, "No")),
    });
    expect([report.verdict, reason]).toEqual(["review", expect.stringContaining("could not be compared")]);
  });

  test("an API that fails gives no verdict", async () => {
    const { exitCode, stderr } = await verify([harmlessUpdate()], live(), {
      prepare: (api) => api.intercept(() => apiError(500, "Down")),
    });
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining("nothing was verified")]);
  });
});

describeWithRealProvider("the real provider", () => {
  test("crashes in the next plan where a reply lacks a number that a dynamic attribute holds, and that is foretold", async () => {
    const state = { id: "browser_cache_ttl", setting_id: "browser_cache_ttl", zone_id: ZONE, value: 7200 };
    const update = change("cloudflare_zone_setting.a", ["update"], state, state, {
      after_unknown: { modified_on: true },
    });
    const store = { [`/zones/${ZONE}/settings/browser_cache_ttl`]: { id: "browser_cache_ttl" } };
    const { reason } = await verify([update], store, { binary: REAL_PROVIDER });
    expect(reason).toContain("would crash in the plan after the apply");
  });

  test("gives an inconsistent result where a reply lacks a computed value that it planned, and that is foretold", async () => {
    const config = { client_id: "a", redirect_url: "https://example.cloudflareaccess.com/callback" };
    const state = { id: "i", account_id: ACCOUNT, name: "GitHub", type: "github", config };
    const update = change("cloudflare_zero_trust_access_identity_provider.a", ["update"], state, state);
    const store = { [`/accounts/${ACCOUNT}/access/identity_providers/i`]: { ...state, config: { client_id: "a" } } };
    const { reason } = await verify([update], store, { binary: REAL_PROVIDER });
    expect(reason).toContain('"inconsistent result": the provider gives config.redirect_url');
  });
});
