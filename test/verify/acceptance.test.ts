import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { scratch, writeFiles } from "../support/files.js";
import { planJson } from "../support/plans.js";
import { onTerminal } from "../support/terminal.js";
import { judge, update } from "../support/verdicts.js";

const ttl = (to) => update("dns_record", { ttl: 1 }, { ttl: to });

test("an entry with values covers that change and no later one", () => {
  const [{ change, values }] = judge([ttl(300)]).changes[0].details;
  const accepted = [{ address: "cloudflare_dns_record.a", change, values: [values], reason: "agreed" }];
  expect(judge([ttl(300)], [], { accepted }).verdict).toBe("clean");
  expect(judge([ttl(60)], [], { accepted })).toMatchObject({
    verdict: "blocked",
    changes: [{ reason: expect.stringContaining("accepts other values than these") }],
  });
});

test("the entry that the report offers can be pasted as it is", async () => {
  const cwd = scratch({ "plan.json": planJson([ttl(300)]) });
  const { stdout } = await tfmend(["verify", "plan.json"], { cwd });
  writeFiles(cwd, { "tfmend.yaml": `accept:\n${/^ +- address:[^]*WHY/m.exec(stdout)[0]}\n` });
  expect((await tfmend(["verify", "plan.json"], { cwd })).exitCode).toBe(0);
});

test("a prompt records an acceptance under the environment, and keeps the file's comments and IDs", async () => {
  const settings = "# Ours\nenvironments:\n  test: { match: 012345678901 } # the sandbox\n  prod:\n";
  const cwd = scratch({ "plan.json": planJson([ttl(300)]), "tfmend.yaml": settings });
  const answers = [
    ["Go through", "y"],
    ["What do you want to do", "\u001b[B\r"],
    ["Why is it", "for the cutover\r"],
  ];
  expect((await onTerminal(["verify", "plan.json", "--env", "prod"], answers, { cwd })).exitCode).toBe(0);

  const written = readFileSync(join(cwd, "tfmend.yaml"), "utf8");
  expect(written).toContain(settings);
  expect(written).toContain("reason: for the cutover");
  const exitFor = async (env) => (await tfmend(["verify", "plan.json", "--env", env], { cwd })).exitCode;
  expect([await exitFor("prod"), await exitFor("test")]).toEqual([0, 2]);
});
