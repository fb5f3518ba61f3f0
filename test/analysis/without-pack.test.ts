import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { fixture, scratch } from "../support/files.js";
import { writeProvider } from "../support/write-provider.js";

const RENAMED = "cloudflare_record.mx[0]";

/** The small estate under an address that no pack has, so that only the binary's answers count. */
async function actionsWith(files, ...flags) {
  const state = readFileSync(fixture("small/v4.tfstate"), "utf8").replaceAll("cloudflare/cloudflare", "acme/edge");
  const cwd = scratch({ "a.tfstate": state, ...files });
  const binary = join(cwd, "terraform-provider-edge_v2.0.0");
  renameSync(writeProvider(cwd), binary);
  const args = ["analyse", "a.tfstate", "--for", "acme/edge", "--provider", binary];
  const { stdout, stderr } = await tfmend([...args, "--format", "json", ...flags], { cwd });
  expect(stdout, stderr).toContain('"basis": "provider"');
  return Object.fromEntries(JSON.parse(stdout).instances.map(({ address, action }) => [address, action]));
}

test("what the provider reads is kept, and no successor is guessed for a type that it lacks", async () => {
  expect(await actionsWith({})).toMatchObject({ "cloudflare_zone.main": "keep", [RENAMED]: "manual" });
});

test("a successor comes from the user's moved block", async () => {
  const main = `resource "cloudflare_dns_record" "mx" { count = 2 }
moved {
  from = cloudflare_record.mx
  to   = cloudflare_dns_record.mx
}
`;
  expect((await actionsWith({ "main.tf": main }, "--config", "."))[RENAMED]).toBe("move");
});

test("a successor comes from the user's playbook, unless the move would lose a secret", async () => {
  const playbook = `types:
  cloudflare_dns_record: { formerly: [cloudflare_record] }
  cloudflare_zero_trust_tunnel_cloudflared: { formerly: [cloudflare_tunnel] }
`;
  expect(await actionsWith({ "ours.yaml": playbook }, "--playbook", "ours.yaml")).toMatchObject({
    [RENAMED]: "move",
    "cloudflare_tunnel.office": "manual",
  });
});

test("without its binary, the error says how to get one", async () => {
  const args = ["analyse", fixture("cases/helm-2.tfstate"), "--for", "hashicorp/helm"];
  expect(await tfmend(args, { cwd: scratch() })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("terraform init -upgrade"),
  });
});
