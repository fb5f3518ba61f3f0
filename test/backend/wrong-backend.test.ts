import { expect, test } from "vitest";
import { keyboard, SMALL } from "../support/estates/operator.js";
import { scratch, writeFiles } from "../support/files.js";

const s3 = (bucket, more) => ({ type: "s3", config: { bucket, key: "edge.tfstate", secret_key: "hush", ...more } });

/** A folder as `terraform init` leaves it, whose Terraform prints a state. */
function initialisedFor(backend, prod = "", files = {}) {
  const folder = scratch({
    ".terraform/terraform.tfstate": JSON.stringify({ version: 3, backend }),
    "tf.sh": "#!/bin/sh\ncase $1 in state) cat state.json ;; workspace) echo default ;; esac\n",
    "state.json": SMALL,
    "tfmend.yaml": `terraform: ./tf.sh\nenvironments:\n  test: { match: "111" }\n  prod: { ${prod} }\n`,
    ...files,
  });
  return keyboard(folder, {});
}

test.each([
  [s3("acme-test-state"), "", {}, "named after test and not after prod"],
  [s3("acme"), "", { ".terraform/environment": "test" }, "named after test"],
  [{ type: "http", config: { address: "http://me:hush@127.0.0.1:9/test?token=hush" } }, "", {}, "named after test"],
  [s3("one"), "backendConfig: [bucket=two, secret_key=hush]", {}, "and prod has bucket two"],
  [
    s3("one"),
    "backendConfig: p.hcl",
    { "p.hcl": '# bucket = "one"\r\nbucket = "two"\r\n/*\nbucket = "one"\n*/' },
    "bucket two",
  ],
  [s3("one"), "backendConfig: p.json", { "p.json": '{ "bucket": "two" }' }, "-backend-config=p.json"],
  [s3("one"), "backendConfig: absent.hcl", {}, "absent.hcl"],
])("prod is not pulled from %j with %j", async (backend, prod, files, cause) => {
  const { exitCode, stderr } = await initialisedFor(backend, prod, files).cli("pull --env prod");
  expect([exitCode, stderr, stderr.includes("hush")]).toEqual([1, expect.stringContaining(cause), false]);
});

test.each([
  [s3("latest-states"), ""],
  [s3("test-and-more", { key: "prod/edge.tfstate" }), ""],
  [s3("acme-test-state"), "backendConfig: bucket=acme-test-state"],
])("prod is pulled from %j with %j", async (backend, prod) => {
  expect((await initialisedFor(backend, prod).ok("pull --env prod")).stdout).toContain("Pulled prod");
});

test("the state that was pulled for test is refused for prod, until that pull is reset", async () => {
  const me = initialisedFor(s3("acme"));
  await me.ok("pull --env test");
  await me.refused("pull --env prod", "holds the state that was pulled for test");
  expect((await me.cli("doctor --env prod")).stdout).toMatch(/problem +state +This folder is initialised for s3/);
  await me.ok("reset --env test", "pull --env prod");
});

test("nothing is written to a copy of the pulled state in another bucket", async () => {
  const me = Object.assign(initialisedFor(s3("one")), { name: "test" });
  await me.ok("pull --env test");
  const record = JSON.parse(me.read("workspace.json"));
  record.round.push = { by: "me", at: "now", content: "pushed", serial: 99 };
  writeFiles(me.path(), { "workspace.json": JSON.stringify(record) });
  writeFiles(me.folder, { ".terraform/terraform.tfstate": JSON.stringify({ backend: s3("two") }) });
  await me.refused("rollback --env test --confirm test", "is not where test was pulled from");
});

test("doctor warns of a bucket without locking, and of Atlantis", async () => {
  const { stdout } = await initialisedFor(s3("acme"), "", { "atlantis.yaml": "version: 3\n" }).cli("doctor --env prod");
  expect(stdout).toMatch(/warning +backend .*no locking[^]*warning +atlantis/);
});
