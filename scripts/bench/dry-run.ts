import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import type { JsonObject } from "../../src/base/json.js";
import { serveApi } from "../loopback.js";
import { BIN, report, seconds } from "./measure.js";
import { initialised } from "./with-provider.js";

const UPDATES = 300;

/** The API here has no list of the records, so the dry run reads each one, as it does for most types. */
export async function benchDryRun(scratch: string, binary: string): Promise<void> {
  const record = (id: string): JsonObject => ({
    id,
    name: `h${Number(id)}.example.com`,
    type: "A",
    content: "192.0.2.1",
    ttl: 1,
    proxied: false,
    comment: "To be updated",
  });
  const api = await serveApi((path) =>
    path.endsWith("/dns_records") ? undefined : record(path.split("/").at(-1) ?? ""),
  );
  const options = await initialised(scratch, binary, UPDATES, api.env);
  const plan = await seconds(3, "terraform", ["plan", "-out=tf.plan"], options);
  const { stdout: json } = await execa("terraform", ["show", "-json", "tf.plan"], options);
  writeFileSync(join(options.cwd, "plan.json"), json);

  const verify = [BIN, "verify", "plan.json", "--provider", binary];
  const dryRun = await seconds(3, process.execPath, verify, options);
  const { stdout } = await execa(process.execPath, verify, options);
  api.close();
  const isWhole = stdout.includes(`${UPDATES} changes in a dry run`);
  report(
    `dry run of ${UPDATES} updates`,
    `${dryRun.toFixed(2)} s; terraform plan ${plan.toFixed(2)} s`,
    isWhole && dryRun <= plan,
  );
}
