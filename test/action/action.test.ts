import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startApi } from "../support/api.js";
import { change, planJson } from "../support/plans.js";
import { ZONE } from "../support/states.js";
import { writeProvider } from "../support/write-provider.js";
import { fixture, scratch } from "../support/files.js";
import { operator } from "../support/estates/operator.js";
import { describeWithTerraform } from "../support/terraform.js";
import { BOT, runAction, startGitHub } from "./runner.js";

test("reviews a state file, and after a failure takes the old review back and fails the job", async () => {
  const github = await startGitHub();
  const cwd = scratch({ "my edge/v4 pulled.tfstate": readFileSync(fixture("edge/v4.tfstate")) });
  const inputs = { "working-directory": "my edge", state: "v4 pulled.tfstate", arguments: "--offline\n--to 5.22.0" };
  const { exitCode, log, outputs, summary } = await runAction(github, { cwd, inputs });
  expect([exitCode, outputs["exit-code"]], log).toEqual([0, "0"]);
  const review = readFileSync(join(outputs.folder, "REVIEW.md"), "utf8");
  expect(review).toContain(`Digest: ${outputs.digest}\n`);
  expect(summary).toContain(review);
  expect(github.comments).toMatchObject([{ body: expect.stringContaining(review), html_url: outputs["comment-url"] }]);

  const failed = await runAction(github, { cwd, inputs: { ...inputs, arguments: "--to nonsense" } });
  expect([failed.exitCode, failed.outputs.digest]).toEqual([1, ""]);
  expect(github.comments).toMatchObject([{ body: expect.stringContaining("nothing was reviewed") }]);
});

test("with a plan, keeps one short comment, and fails the job only where the plan hides something", async () => {
  const record = { id: "one", name: "www.example.com", type: "A", content: "192.0.2.1", ttl: 1, proxied: true };
  const [github, api] = [await startGitHub(), await startApi({ [`/zones/${ZONE}/dns_records/one`]: record })];
  onTestFinished(api.close);
  const state = { ...record, zone_id: ZONE };
  const cwd = scratch({
    "plan.json": planJson([change("cloudflare_dns_record.a", ["update"], state, { ...state, ttl: 300 })]),
  });
  const inputs = {
    plan: "plan.json",
    sarif: "tfmend.sarif",
    arguments: `--provider ${relative(cwd, writeProvider(cwd))}`,
  };

  const passed = await runAction(github, { cwd, inputs, env: api.env });
  expect(passed.exitCode, passed.log).toBe(0);
  expect(github.comments[0].body.trim().split("\n").at(-1)).toMatch(
    /^\*\*tfmend: clean.\*\* The apply writes 1 object/,
  );

  api.store[`/zones/${ZONE}/dns_records/one`].proxied = false;
  const blocked = await runAction(github, { cwd, inputs, env: api.env });
  expect([blocked.exitCode, blocked.outputs["exit-code"]]).toEqual([1, "2"]);
  expect(github.comments).toMatchObject([{ body: expect.stringContaining("proxied") }]);
  const [result] = JSON.parse(readFileSync(join(cwd, "tfmend.sarif"), "utf8")).runs[0].results;
  expect(result.partialFingerprints.primaryLocationLineHash).toMatch(/^[0-9a-f]{16}:1$/);
});

describeWithTerraform("with a backend", () => {
  test("pulls the environment's state, and writes nothing to the backend", async () => {
    const [github, me] = [await startGitHub(), await operator()];
    const inputs = { environment: "test", arguments: "--no-rehearse" };
    const { exitCode, log, outputs } = await runAction(github, { cwd: me.folder, env: me.env, inputs });
    expect(exitCode, log).toBe(0);
    expect(github.comments[0].body).toContain(`Digest: ${outputs.digest}\n`);
    expect(me.backend.writes).toEqual([]);
  });
});

test("updates its comment on a later page, and writes nothing where it is up to date", async () => {
  const github = await startGitHub();
  for (let index = 0; index < 200; index++) github.add(index % 2 ? BOT : null, "Another matter");
  for (const review of ["First", "Second", "Second"]) await runAction(github, { review });
  expect(github.writes()).toEqual(["POST", "PATCH"]);
  expect(github.comments.slice(200)).toMatchObject([{ body: expect.stringMatching(/Second$/) }]);
});

test("keeps a comment for each root module and environment", async () => {
  const github = await startGitHub();
  const subjects = [{ "working-directory": "dns" }, { "working-directory": "./dns/" }, { environment: "prod" }];
  for (const [index, inputs] of subjects.entries()) await runAction(github, { inputs, review: `Review ${index}` });
  expect(github.writes()).toEqual(["POST", "PATCH", "POST"]);
});

test("leaves alone another author's comment with the same marker, and knows a personal token's author", async () => {
  const github = await startGitHub();
  const inputs = { "github-token": "personal-token" };
  await runAction(github, { inputs, review: "Personal" });
  await runAction(github, { review: "Workflow" });
  await runAction(github, { inputs, review: "Personal again" });
  const [first, second] = github.comments.map(({ body }) => body.split("\n"));
  expect(first[0]).toBe(second[0]);
  expect([first.at(-1), second.at(-1), github.comments.length]).toEqual(["Personal again", "Workflow", 2]);
});

test.each([
  ["a fork's read-only token", { "github-token": "read-only-token" }, "fork/edge", 0, /::warning::.*read-only/],
  ["a missing permission", { "github-token": "read-only-token" }, "acme/edge", 1, /::error::.*pull-requests: write/],
  ["a wrong token", { "github-token": "expired-token" }, "fork/edge", 1, /::error::.*Bad credentials.*github-token/],
  ["no pull request", { "pull-request": "" }, "acme/edge", 0, /::notice::.*job summary/],
  ["a branch for a number", { "pull-request": "main" }, "acme/edge", 1, /::error::.*Give it a number/],
])("with %s, the review is still in the job summary", async (_, inputs, head, code, message) => {
  const github = await startGitHub();
  const { exitCode, log, summary } = await runAction(github, { inputs, head, review: "The review" });
  expect([exitCode, github.comments]).toEqual([code, []]);
  expect(log).toMatch(message);
  expect(log).not.toMatch(/(?:only|expired|workflow)-token/);
  expect(summary).toContain("The review");
});

test.each([
  [{ status: 403, body: { message: "API rate limit exceeded" } }, "rate limit"],
  [{ status: 502, body: "<html>" }, "502"],
  [{ hangUp: true }, "did not answer"],
])("adds no second comment where the list cannot be read (%#)", async (reply, words) => {
  const github = await startGitHub();
  github.intercept(({ query }) => query.page && reply);
  const { exitCode, log } = await runAction(github, { head: "fork/edge", review: "The review" });
  expect([exitCode, github.writes()]).toEqual([1, []]);
  expect(log).toContain(words);
});

test("a review over GitHub's limit ends before the table that does not fit, and is whole in the summary", async () => {
  const github = await startGitHub();
  const table = (name, rows) => `## ${name}\n\n| Address |\n| --- |\n${`| ${name} |\n`.repeat(rows)}\n`;
  const review = table("Removals", 3000) + table("Imports", 3000);
  const { exitCode, summary } = await runAction(github, { review });
  expect(exitCode).toBe(0);
  expect(github.comments[0].body).toContain(`${table("Removals", 3000)}**The rest is too long for a comment.**`);
  expect(summary).toContain(review);
});
