import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { ENVIRONMENTS, estate } from "../support/estates/estate.js";
import { meaningOf } from "../support/meaning.js";
import { describeWithRealProvider } from "../support/terraform.js";
import { edit, objectNamed, upgraded, verdictOn } from "./edit-estate.js";
import { MISTAKES } from "./mistakes.js";

const HALF_AN_HOUR = 1_800_000;

describeWithRealProvider("the estate on the real provider", () => {
  test(
    "goes from pull through a full apply to an empty plan, and every object is as it was",
    { timeout: HALF_AN_HOUR },
    async () => {
      const me = await estate();
      const before = structuredClone(me.api.store);
      for (const name of ENVIRONMENTS) {
        await me.enter(name);
        const writes = me.api.writes().length;
        await me.repair();
        expect(JSON.parse(await me.ok("verify", "--format", "json"))).toMatchObject({
          verdict: "clean",
          basis: "requests",
        });
        await me.ok("push", "--confirm", name);
        expect(me.api.writes()).toHaveLength(writes);

        await me.apply();
        expect(me.api.writes().length).toBeGreaterThan(writes);
        expect((await me.plan()).stdout).toContain("No changes.");
        expect(await me.ok("verify")).toContain("applied and clean");
      }
      expect(meaningOf(me.api.store)).toEqual(meaningOf(before));
    },
  );

  test(
    "verify has blocked every mistake that changes an object when it is really applied",
    { timeout: HALF_AN_HOUR },
    async () => {
      const me = await upgraded();
      const [objects, state] = [structuredClone(me.api.store), me.backends.at("test").text];
      const outcomes = [];
      for (const [target, file, from, to] of MISTAKES) {
        const undo = edit(me, file, from, to);
        const { verdict } = await verdictOn(me, [`-target=cloudflare_${target}`]);
        await me.terraform("apply", "tf.plan");
        outcomes.push({
          mistake: `${target}: ${from}`,
          verdict,
          changed: !isDeepStrictEqual(meaningOf(me.api.store), meaningOf(objects)),
        });
        undo();
        for (const path of Object.keys(me.api.store)) Reflect.deleteProperty(me.api.store, path);
        Object.assign(me.api.store, structuredClone(objects));
        me.backends.at("test").text = state;
      }
      expect(outcomes.filter(({ changed }) => changed).length).toBeGreaterThanOrEqual(30);
      expect(outcomes.filter(({ changed, verdict }) => changed !== (verdict === "blocked"))).toEqual([]);
    },
  );

  test("a balancer's settings that only the live object has are blocked, and so is what no plan shows", async () => {
    const me = await upgraded();
    const balancer = objectNamed(me.api, "tcp.test.example.com");
    const target = ["-target=cloudflare_load_balancer.plain"];
    const blockedIn = ({ changes }) =>
      changes
        .flatMap(({ details }) => details)
        .filter(({ level }) => level === "blocked")
        .map(({ change }) => change);
    edit(me, "traffic.tf", /name += "tcp\.\S+/, '$&\n  description = "Something to update"');

    // The provider's refresh keeps the rules that the state has, whatever the API says.
    balancer.rules = [{ name: "maintenance", condition: "true", fixed_response: { status_code: 503 } }];
    expect(blockedIn(await verdictOn(me, target, "--no-probe"))).toEqual([]);
    expect(blockedIn(await verdictOn(me, target))).toEqual(["rules"]);

    Object.assign(balancer, {
      rules: undefined,
      random_steering: { default_weight: 0.1 },
      adaptive_routing: { failover_across_pools: true },
    });
    for (const flags of [[], ["--no-probe"]])
      expect(blockedIn(await verdictOn(me, target, ...flags))).toEqual(["adaptive_routing", "random_steering"]);
  });
});
