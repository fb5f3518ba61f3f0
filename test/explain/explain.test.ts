import { expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { explainError } from "../../src/explain/explain-error.js";
import { readErrors } from "../../src/explain/read-errors.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { tfmend } from "../support/cli.js";
import { LOGS } from "../support/saved-forms.js";

const playbook = await loadPlaybook(cloudflare);
const explain = (text) => readErrors(text).map((error) => explainError(error, playbook));
const ADDRESS = 'module.m["a.b"].cloudflare_record.r["it\'s, \\"x\\""]';
const boxed = (summary, detail) =>
  `╷\n│ Error: ${summary}\n│ \n│   with ${ADDRESS},\n│   on main.tf line 1:\n│ \n│ ${detail.replaceAll("\n", "\n│ ")}\n╵\n`;

test.each([
  [`no schema available for ${ADDRESS} while reading state`, "", "cloudflare_dns_record", "tfmend analyse"],
  [
    "Unable to Read Previously Saved State for UpgradeResourceState",
    'AttributeName("plan"): invalid JSON, expected\n"{", got "marker"',
    "plan should be an object",
    "tfmend analyse",
  ],
  ["Resource instance managed by newer provider version", "", "schema version", "tfmend analyse"],
  [
    "Failed to unmarshal v4 state",
    'AttributeName("account"): unsupported attribute',
    "does not know account",
    "tfmend analyse",
  ],
  ["Unable to Move Resource State", "", "cannot move", "tfmend analyse"],
  ["Resource Import Not Implemented", "", "no import", "tfmend analyse"],
  [
    "invalid ID",
    'expected urlencoded segments "<zone_id>/<dns_record_id>", got "marker"',
    "<zone_id>/<dns_record_id>",
    "--from-plan",
  ],
  [
    "failed to make http request",
    'POST: 400 {"message":"An identical record already\nexists.","marker":1}',
    "needs an import",
    "--from-plan",
  ],
])("explains %j, as text and as JSON, without quoting it", (summary, detail, cause, next) => {
  const expected = [
    {
      address: ADDRESS,
      error: expect.any(String),
      cause: expect.stringContaining(cause),
      next: expect.stringContaining(next),
    },
  ];
  expect(explain(boxed(summary, detail))).toEqual(expected);
  expect(
    explain(
      `{"@level":"info"}\n${JSON.stringify({ diagnostic: { severity: "error", summary, detail, address: ADDRESS } })}\n`,
    ),
  ).toEqual(expected);
  expect(JSON.stringify(explain(boxed(summary, detail)))).not.toContain("marker");
});

test.each(Object.entries(LOGS))("reads errors with %s, and passes over warnings", (_, log) => {
  const text =
    boxed("Failed to unmarshal", "").replace("Error", "Warning") +
    boxed("invalid ID", "") +
    boxed("Something else", "");
  expect(explain(log(text).toString()).map(({ address, error }) => [address, error])).toEqual([
    [ADDRESS, "invalid ID"],
    [ADDRESS, null],
  ]);
});

test.each([
  ["no schema available for cloudflare_record.www while reading state", 2, "cloudflare_record.www"],
  ["Plan: 0 to add, 0 to change, 0 to destroy.", 0, "no Terraform error"],
  ["", 1, "is empty"],
])("the command takes %j on standard input", async (input, exitCode, words) => {
  expect(await tfmend(["explain"], { input })).toMatchObject({ exitCode, all: expect.stringContaining(words) });
});
