import { describe, expect, test } from "vitest";
import { block, change, unchanged } from "../support/plans.js";
import { judge, update } from "../support/verdicts.js";

describe("a changed value", () => {
  const [A, B, C] = ["a", "b", "c"].map((name) => ({ description: name, action: "block" }));
  test.each([
    ["a changed value", "blocked", "ttl changes from 1 to 300", update("dns_record", { ttl: 1 }, { ttl: 300 })],
    ["a list that shrinks", "blocked", 'rules loses "b"', update("ruleset", { rules: [A, B, C] }, { rules: [A, C] })],
    [
      "rules in another order",
      "blocked",
      "rules changes its order",
      update("ruleset", { rules: [A, B] }, { rules: [B, A] }),
    ],
    [
      "a rule that is switched on",
      "blocked",
      "rules[0].enabled",
      update("ruleset", { rules: [{ ...A, enabled: false }] }, { rules: [{ ...A, enabled: null }] }),
    ],
    [
      "a false that is an instruction",
      "blocked",
      "cache",
      update(
        "ruleset",
        { rules: [{ action_parameters: { cache: false } }] },
        { rules: [{ action_parameters: { cache: null } }] },
      ),
    ],
    [
      "a selector that is an empty object",
      "blocked",
      "everyone",
      update("zero_trust_access_group", { include: [{ everyone: null }] }, { include: [{ everyone: {} }] }),
    ],
    [
      "a computed value",
      "harmless",
      "computed",
      update("list", { modified_on: "x" }, {}, { after_unknown: { modified_on: true } }),
    ],
    [
      "null against an empty value that nothing vouches for",
      "blocked",
      "changes from",
      update("list", { a: "", c: { d: 0, e: false } }, { a: null, c: null }),
    ],
    [
      "null against an empty value that v4 made up",
      "harmless",
      "empty",
      update("zero_trust_access_policy", { purpose_justification_prompt: "" }, { purpose_justification_prompt: null }),
    ],
    [
      "a default that only the provider has",
      "blocked",
      "24h",
      update("zero_trust_access_policy", { session_duration: "" }, { session_duration: "24h" }),
    ],
    [
      "the same attribute with another value",
      "blocked",
      "1h",
      update("zero_trust_access_policy", { session_duration: "" }, { session_duration: "1h" }),
    ],
    [
      "quotes around TXT content",
      "harmless",
      "spelled",
      update("dns_record", { type: "TXT", content: '"a" "b"' }, { type: "TXT", content: "ab" }),
    ],
    [
      "origins in another order",
      "harmless",
      "order",
      update("load_balancer_pool", { origins: [A, B] }, { origins: [B, A] }),
    ],
  ])("%s is %s", (_, level, words, planned) => {
    expect(judge([planned]).changes).toMatchObject([{ level, reason: expect.stringContaining(words) }]);
  });

  test("a record's name relative to its zone is the same name", () => {
    const zone = unchanged("cloudflare_zone.z", { id: "z", name: "example.com" });
    const renamed = (name) =>
      judge([zone, update("dns_record", { zone_id: "z", name: "a.b.example.com" }, { zone_id: "z", name })]).verdict;
    expect(["a.b", "a", "@"].map(renamed)).toEqual(["clean", "blocked", "blocked"]);
  });

  test("a value that becomes unknown is blocked where it is the user's own, and not where it is bookkeeping", () => {
    const configuration = {
      root_module: { resources: [block("cloudflare_ruleset.a", { rules: ["other_thing.new.output"] })] },
    };
    const rules = (name) =>
      update(
        "ruleset",
        { rules: [{ [name]: "x" }] },
        { rules: [{}] },
        { after_unknown: { rules: [{ [name]: true }] } },
      );
    expect(["expression", "id"].map((name) => judge([rules(name)], [], { configuration }).verdict)).toEqual([
      "blocked",
      "clean",
    ]);
    const leftOut = update(
      "zero_trust_tunnel_cloudflared_config",
      { config: { ingress: [{ service: "s" }] } },
      {},
      { after_unknown: { config: true } },
    );
    expect(judge([leftOut]).changes[0].reason).toContain("no longer sets it");
  });

  test("a change of precedence says whether the order changes", () => {
    const rule = (name, before, after) =>
      change(
        `cloudflare_zero_trust_gateway_policy.${name}`,
        [before === after ? "no-op" : "update"],
        { precedence: before },
        { precedence: after },
      );
    expect(judge([rule("a", 100726, 100), rule("b", 200526, 200)]).changes[0].reason).toContain("stays the same");
    expect(judge([rule("a", 100726, 100726), rule("b", 200526, 200)]).changes[0].reason).toMatch(
      /order of these resources changes/,
    );
  });

  test("sensitive values are never shown, whether the plan or the playbook marks them", () => {
    const marked = update(
      "dns_record",
      { content: "old-marker", tags: [{ key: "marker" }] },
      { content: "new-marker", tags: [] },
      { before_sensitive: { content: true, tags: [{ key: true }] } },
    );
    const known = update("notification_policy_webhooks", { secret: "old-marker" }, { secret: "new-marker" });
    const result = judge([marked, known]);
    expect(result.changes.map(({ level }) => level)).toEqual(["blocked", "blocked"]);
    expect(JSON.stringify(result)).not.toContain("marker");
  });

  test("an acceptance covers its one change", () => {
    const accepted = [{ address: "cloudflare_dns_record.a", change: "ttl", reason: "agreed" }];
    expect(judge([update("dns_record", { ttl: 1 }, { ttl: 300 })], [], { accepted })).toMatchObject({
      verdict: "clean",
      changes: [{ reason: expect.stringContaining("agreed") }],
    });
    expect(
      judge([update("dns_record", { ttl: 1, proxied: true }, { ttl: 300, proxied: false })], [], { accepted }).verdict,
    ).toBe("blocked");
  });
});
