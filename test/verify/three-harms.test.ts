import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { fixture, scratch } from "../support/files.js";

test("a lost firewall rule, a policy turned to bypass and a balancer's lost weights are all blocked", async () => {
  const args = ["verify", fixture("cases/three-harms.json"), "--format", "json"];
  const { stdout, exitCode } = await tfmend(args, { cwd: scratch() });
  expect([exitCode, JSON.parse(stdout).changes.map(({ level }) => level)]).toEqual([2, Array(3).fill("blocked")]);
});
