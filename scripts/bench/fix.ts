import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, measureOwn, report } from "./measure.js";

const BLOCKS = 3000;
const GOAL = { seconds: 10, megabytes: 400 };
const VERSIONS =
  'terraform {\n  required_providers {\n    cloudflare = { source = "cloudflare/cloudflare", version = "~> 4.0" }\n  }\n}\n';

/** Each block is renamed, has a nested block, and refers to the one before it. They are all in one file. */
function recordBlock(index: number): string {
  const target = index === 0 ? '"example.net"' : `cloudflare_record.r${index - 1}.hostname`;
  const lines = [
    "zone_id = var.zone",
    `name    = "r${index}"`,
    'type    = "SRV"',
    "data {",
    `  target = ${target}`,
    "}",
  ];
  return `resource "cloudflare_record" "r${index}" {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

export async function benchFix(scratch: string): Promise<void> {
  const folder = join(scratch, "fix");
  const indexes = Array.from({ length: BLOCKS }, (_, index) => index);
  mkdirSync(folder);
  writeFileSync(join(folder, "versions.tf"), `${VERSIONS}variable "zone" {}\n`);
  writeFileSync(join(folder, "main.tf"), indexes.map(recordBlock).join("\n"));
  writeFileSync(join(folder, "v4.tfstate"), stateOf(indexes));

  const measured = await measureOwn(["fix", join(folder, "v4.tfstate"), "--config", folder]);
  if (measured.stdout.split("+moved {").length <= BLOCKS) throw new Error("The diff does not move every block.");
  const isMet = measured.seconds < GOAL.seconds && measured.megabytes < GOAL.megabytes;
  report(`fix on ${BLOCKS} blocks`, `${describe(measured)}, ${measured.megabytes} MB`, isMet);
}

function stateOf(indexes: readonly number[]): string {
  const resources = indexes.map((index) => {
    const attributes = {
      id: String(index).padStart(32, "0"),
      zone_id: "0".repeat(32),
      name: `r${index}`,
      type: "SRV",
      ttl: 1,
    };
    const provider = 'provider["registry.terraform.io/cloudflare/cloudflare"]';
    return {
      mode: "managed",
      type: "cloudflare_record",
      name: `r${index}`,
      provider,
      instances: [{ schema_version: 3, attributes }],
    };
  });
  return JSON.stringify({ version: 4, serial: 1, lineage: "bench", outputs: {}, resources });
}
