import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { create, planJson } from "../support/plans.js";
import { EDGE, edgeText, like, record, stateText } from "../support/states.js";

test("the report has the next command and the summary first, dangers before repairs, and one group for 300 records", async () => {
  const records = Array.from({ length: 300 }, (_, index) => record(`cloudflare_record.r[${index}]`, index));
  const input = stateText([...records, like("cloudflare_access_policy.example")]);
  const { stdout, exitCode } = await tfmend(["analyze", "-"], { input, env: { FORCE_COLOR: "" } });
  expect(exitCode).toBe(2);
  expect(stdout).toMatch(
    /^301 Cloudflare instances[^]*\nNext: tfmend plan STATE --offline\n[^]* 300 move [^]*danger\[scoped-policy\][^]* 300 {2}cloudflare_record -> cloudflare_dns_record/,
  );
  expect([stdout.split("\n").length < 30, stdout.includes("\u001b")]).toEqual([true, false]);
  expect((await tfmend(["analyse", "-", "--verbose"], { input })).stdout).toContain(
    "cloudflare_record.r[299] -> cloudflare_dns_record.r[299]",
  );
});

test("the JSON has a row for each managed Cloudflare instance, in the state's order", async () => {
  const report = JSON.parse((await tfmend(["analyse", EDGE, "--format", "json"])).stdout);
  expect(report).toMatchObject({
    formatVersion: 1,
    target: "5.22.0",
    basis: "catalog",
    summary: { keep: 12, move: 21, forget: 3 },
  });
  expect(report.instances).toHaveLength(36);
  expect(report.instances.at(-2)).toEqual({
    address: 'module.site["shop.example.com"].cloudflare_record.this',
    action: "move",
    to: ['module.site["shop.example.com"].cloudflare_dns_record.this'],
    findings: [
      expect.objectContaining({
        rule: "renamed-type",
        severity: "error",
        message: expect.any(String),
        help: expect.any(String),
      }),
    ],
  });
});

test("in Markdown, an address stays text", async () => {
  const input = stateText([record('cloudflare_record.r["`</details>|"]', 1)]);
  expect((await tfmend(["analyse", "-", "--format", "markdown"], { input })).stdout).toContain(
    '  - `` cloudflare_record.r["`</details>|"] ``',
  );
});

test.each([
  [["analyse", "list.tfstate"], 0, "nothing to repair"],
  [["analyse", "list.tfstate", "--to", "5.23.0"], 0, "predicts from 5.22.0"],
  [["analyse", "list.tfstate"], 0, "decision for cloudflare_list.typo"],
  [["plan", "edge.tfstate", "--offline"], 0, "bash tfmend-repair/01-state-rm.sh STATE_COPY"],
  [["plan", "edge.tfstate", "--offline", "--to", "5.8.4"], 2, "cloudflare_tunnel_route.office"],
  [["plan", "edge.tfstate", "--strategy", "reimport"], 1, "--offline"],
  [["plan", "edge.tfstate", "--offline", "--out", "edge.tfstate"], 1, "edge.tfstate"],
  [["plan", "--offline", "--from-plan", "errored.json"], 2, "ended in errors"],
  [["verify", "plan.json"], 0, "Without --state"],
  [
    ["verify", "plan.json", "--state", "list.tfstate", "--format", "markdown"],
    2,
    "| **blocked** | `cloudflare_list.blocked` |",
  ],
  [["verify", "edge.tfstate"], 1, "is a state, not a plan"],
  [["analyse", "plan.json"], 1, "is a Terraform plan"],
  [["analyse", "."], 1, "is a directory"],
  [["analyse"], 1, "tfmend pull"],
  [["analyse", "edge.tfstate", "--config", "nowhere"], 1, "nowhere"],
  [["analyse", "edge.tfstate", "--format", "xml"], 1, "text, json, markdown"],
  [["analyse", "edge.tfstate", "--env", "prod"], 1, "no environment prod"],
  [["approve", "--auto-approve"], 1, "unknown option"],
  [["--help"], 0, "pull -> analyse"],
])("%j exits %i", async (args, exitCode, words) => {
  const cwd = scratch({
    "edge.tfstate": edgeText,
    "list.tfstate": stateText([like("cloudflare_list.blocked")]),
    "plan.json": planJson([create("cloudflare_list.blocked", {})]),
    "errored.json": planJson([], { errored: true }),
    "tfmend.yaml": "decisions:\n  cloudflare_list.typo: { action: forget }",
  });
  const result = await tfmend(args, { cwd });
  expect(result).toMatchObject({ exitCode, all: expect.stringContaining(words) });
  expect(result.all).not.toMatch(/^\s+at /m);
  if (exitCode === 1) expect([result.stdout, readdirSync(join(cwd)).length]).toEqual(["", 5]);
});
