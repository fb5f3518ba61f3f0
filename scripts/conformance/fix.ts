import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { packageFile } from "../../src/base/files/package-file.js";
import type { Verification } from "../../src/verify/verification.js";
import { mirrorProvider } from "../loopback.js";
import { expectThat } from "./tally.js";

/** Takes the edge estate, as tf-migrate left it, through `fix --write` and the flow to `verify`, on the real provider. */
export async function checkFix(truth: string, binary: string, release: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "tfmend-fix-"));
  const serve = [
    join(truth, "../tools/fake-cloudflare.mjs"),
    "--store",
    join(truth, "edge/api-store.json"),
    "--read-only",
  ];
  const api = spawn(process.execPath, serve, { stdio: ["ignore", "pipe", "inherit"] });
  try {
    const [url] = (await once(api.stdout, "data")) as [Buffer];
    cpSync(join(truth, "edge/v5-as-converted"), folder, { recursive: true });
    cpSync(join(truth, "edge/v4.tfstate"), join(folder, "terraform.tfstate"));
    const service = { CLOUDFLARE_BASE_URL: url.toString().trim(), CLOUDFLARE_API_TOKEN: "0".repeat(40) };
    const run = execa({ cwd: folder, env: { ...mirrorProvider(folder, binary, release), ...service } });
    const tfmend = async (...args: string[]): Promise<string> =>
      (await run(process.execPath, [packageFile("bin", "tfmend.js"), ...args])).stdout;

    await run`terraform init`;
    await tfmend("pull");
    await tfmend("fix", "--write");
    await tfmend("plan");
    const review = readFileSync(join(folder, ".tfmend/default/repair/REVIEW.md"), "utf8");
    await tfmend("approve", "--digest", /^Digest: (\w+)$/m.exec(review)?.[1] ?? "");
    await tfmend("run");
    // The first plan may be blocked. It shows `fix` what is live.
    await run({ reject: false })(process.execPath, [packageFile("bin", "tfmend.js"), "verify"]);
    await tfmend("fix", "--write");
    const { verdict, basis } = JSON.parse(await tfmend("verify", "--format", "json")) as Verification;
    expectThat((await tfmend("fix")) === "", "a second `fix` finds more");
    console.log(
      `Fix, binary ${release}: the converted estate verifies as ${verdict}, by its ${basis}, with no hand edit.`,
    );
  } catch (error) {
    expectThat(false, `the converted estate does not reach \`verify\`: ${String(error)}`);
  } finally {
    api.kill();
    rmSync(folder, { recursive: true });
  }
}
