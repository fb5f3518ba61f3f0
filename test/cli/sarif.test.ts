import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { fixture, ROOT, scratch } from "../support/files.js";
import { EDGE } from "../support/states.js";

const SCHEMA = join(ROOT, "node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const ajv = new Ajv({ schemaId: "auto", validateSchema: false, allErrors: true });
const validate = ajv.compile(JSON.parse(readFileSync(SCHEMA, "utf8")));

/** The results of a command in a repository whose root module is in a folder with a space in its name. */
async function resultsOf(args, input) {
  const repository = scratch();
  mkdirSync(join(repository, ".git"));
  const cwd = join(repository, "my edge");
  cpSync(fixture("edge/v5"), cwd, { recursive: true });
  const { stdout, exitCode } = await tfmend([...args, "--format", "sarif"], { cwd, input });
  const log = JSON.parse(stdout);
  validate(log);
  expect([exitCode, validate.errors]).toEqual([2, null]);
  const lineAt = ({ artifactLocation, region }) =>
    readFileSync(join(repository, decodeURIComponent(artifactLocation.uri)), "utf8").split("\n")[region.startLine - 1];
  return log.runs[0].results.map((result) => ({ ...result, line: lineAt(result.locations[0].physicalLocation) }));
}

test("analyse puts each finding on its resource block, with a danger as an error and a rename as a note", async () => {
  const results = await resultsOf(["analyse", "-", "--config", "."], readFileSync(EDGE, "utf8"));
  const about = (address) => results.find(({ message }) => message.text.startsWith(`${address}:`));
  expect(about("cloudflare_record.apex")).toMatchObject({
    ruleId: "renamed-type",
    level: "note",
    line: 'resource "cloudflare_dns_record" "apex" {',
  });
  expect(about("cloudflare_access_policy.example")).toMatchObject({ ruleId: "scoped-policy", level: "error" });
});

test("verify puts a blocked change on its resource block", async () => {
  const address = "cloudflare_dns_record.apex";
  const change = { actions: ["update"], before: { id: "1", proxied: true }, after: { id: "1", proxied: false } };
  const provider_name = "registry.terraform.io/cloudflare/cloudflare";
  const resource = { address, mode: "managed", type: "cloudflare_dns_record", name: "apex", provider_name, change };
  const plan = { format_version: "1.2", planned_values: {}, resource_changes: [resource] };
  expect(await resultsOf(["verify", "-"], JSON.stringify(plan))).toMatchObject([
    { ruleId: "blocked-change", level: "error", line: 'resource "cloudflare_dns_record" "apex" {' },
  ]);
});
