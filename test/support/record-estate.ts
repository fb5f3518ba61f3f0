// Has the real v4 provider create fixtures/estate against the test API, and stores each environment's state and objects.
//   npx tsx test/support/record-estate.ts V4_BINARY
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { requireProvider } from "../../scripts/loopback.js";
import { startApi } from "./api.js";
import { httpsFront } from "./servers/https-front.js";

const ESTATE = join(import.meta.dirname, "../../fixtures/estate");
const [binary] = process.argv.slice(2);
if (!binary) throw new Error("Give the path of a 4.52.5 provider binary.");

for (const name of ["test", "staging", "prod"]) {
  const folder = mkdtempSync(join(tmpdir(), "tfmend-estate-"));
  const api = await startApi();
  const front = await httpsFront(folder, new URL(api.url).port);
  const env = { ...requireProvider(folder, binary, "4.52.5"), ...api.env, ...front.env };
  cpSync(join(ESTATE, "v4"), folder, { recursive: true });
  const terraform = (...args) =>
    execa("terraform", [...args, "-no-color"], { cwd: folder, env, stdout: "ignore", stderr: "inherit" });
  await terraform("init");
  await terraform("apply", "-auto-approve", `-var-file=${join(ESTATE, `${name}.tfvars`)}`);
  await terraform("apply", "-auto-approve", "-refresh-only", `-var-file=${join(ESTATE, `${name}.tfvars`)}`);

  const { resources, ...header } = JSON.parse(readFileSync(join(folder, "terraform.tfstate"), "utf8"));
  const state = `${JSON.stringify(header).slice(0, -1)},"resources":[\n${resources.map((one) => JSON.stringify(one)).join(",\n")}\n]}\n`;
  const objects = Object.keys(api.store)
    .sort()
    .map((path) => `${JSON.stringify(path)}:${JSON.stringify(api.store[path])}`);
  writeFileSync(join(ESTATE, `${name}.tfstate`), state);
  writeFileSync(join(ESTATE, `${name}.api.json`), `{\n${objects.join(",\n")}\n}\n`);
  console.log(
    `${name}: ${resources.flatMap(({ instances }) => instances).length} instances, ${objects.length} objects`,
  );
  front.close();
  await api.close();
  rmSync(folder, { recursive: true });
}
