import { expect, test } from "vitest";
import { workerUpload } from "../../src/cloudflare/uploads.js";
import { change, unchanged } from "../support/plans.js";
import { entry } from "../support/states.js";
import { blocked, judge } from "../support/verdicts.js";

const SCRIPT = "cloudflare_workers_script";
const PAYMENTS = { type: "secret_text", name: "PAYMENTS_KEY", text: "not-a-secret" };
const scriptOf = (name, more = {}) => ({ id: name, account_id: "a", script_name: name, bindings: [], ...more });
const upload = (name, bindings, before = []) =>
  change(`${SCRIPT}.api["${name}"]`, ["update"], scriptOf(name, { bindings: before }), scriptOf(name, { bindings }));
const secretIn = (account) =>
  entry("cloudflare_worker_secret.payments", {
    account_id: account,
    script_name: "prod",
    name: "PAYMENTS_KEY",
    secret_text: "not-a-secret",
  });
const verdictOn = (changes, account = "a") => judge(changes, [secretIn(account)], { decided: () => "forget" });

test("a secret passes on the script that had it, also where a refresh has brought back its name", () => {
  expect(verdictOn([upload("prod", [PAYMENTS])]).verdict).toBe("clean");
  expect(verdictOn([upload("prod", [PAYMENTS], [{ ...PAYMENTS, text: null }])]).verdict).toBe("clean");
});

test("it is blocked on any other script, and on one of the same name in another account", () => {
  const both = verdictOn([upload("prod", [PAYMENTS]), upload("preview", [PAYMENTS])]);
  expect(both.changes.filter(({ level }) => level === "blocked").map(({ address }) => address)).toEqual([
    `${SCRIPT}.api["preview"]`,
  ]);
  expect(verdictOn([upload("prod", [PAYMENTS])], "another").verdict).toBe("blocked");
});

test.each([
  ["has no value", [{ ...PAYMENTS, text: null }]],
  ["does not have the value", [{ ...PAYMENTS, text: "another" }]],
  ["lacks the secret", []],
])("a script is blocked where it %s, even with no update", (reason, bindings) => {
  const result = verdictOn([unchanged(`${SCRIPT}.w`, scriptOf("prod", { bindings }))]);
  expect(result).toMatchObject(blocked(`${SCRIPT}.w`, reason));
  expect(JSON.stringify(result)).not.toContain("not-a-secret");
});

test("a script that keeps its secrets need not list them", () => {
  expect(verdictOn([unchanged(`${SCRIPT}.w`, scriptOf("prod", { keep_bindings: ["secret_text"] }))]).verdict).toBe(
    "clean",
  );
});

test("a Worker's tags are among the settings that an upload is compared on", () => {
  const parts = [{ name: "metadata", text: JSON.stringify({ tags: ["team"] }) }];
  expect(workerUpload.objectAfterUpload(parts, {})).toMatchObject({ tags: ["team"] });
});
