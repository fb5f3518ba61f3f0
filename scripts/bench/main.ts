import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { benchAnalyse } from "./analyse.js";
import { benchDryRun } from "./dry-run.js";
import { benchFix } from "./fix.js";
import { benchFlow, benchRecords } from "./flow.js";
import { BIN, report, seconds } from "./measure.js";
import { benchImports, benchProbe } from "./with-provider.js";

async function benchStart(): Promise<void> {
  const empty = await seconds(31, process.execPath, ["-e", "0"]);
  const hook = JSON.stringify({ hook_event_name: "beforeShellExecution", command: "cd edge && terraform apply" });
  for (const [name, args, input] of [
    ["--help", ["--help"], ""],
    ["guard", ["guard"], hook],
  ] as const) {
    const time = await seconds(31, process.execPath, [BIN, ...args], { input });
    report(
      name,
      `${(time * 1000).toFixed(0)} ms, ${(time / empty).toFixed(1)} times an empty Node start of ${(empty * 1000).toFixed(0)} ms`,
      time < 3 * empty,
    );
  }
}

const binary = process.env.TFMEND_TEST_PROVIDER && resolve(process.env.TFMEND_TEST_PROVIDER);
const scratch = mkdtempSync(join(tmpdir(), "tfmend-bench-"));
const benchmarks: Record<string, (() => Promise<void>) | undefined> = {
  start: benchStart,
  analyse: () => benchAnalyse(scratch),
  fix: () => benchFix(scratch),
  probe: binary ? () => benchProbe(scratch, binary) : undefined,
  "dry-run": binary ? () => benchDryRun(scratch, binary) : undefined,
  flow: binary ? () => benchFlow(scratch, binary) : undefined,
  records: binary ? () => benchRecords(scratch, binary) : undefined,
  imports: binary ? () => benchImports(scratch, binary) : undefined,
};

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model ?? "an unknown processor"}`);
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks)) {
    const benchmark = benchmarks[name];
    if (benchmark) await benchmark();
    else
      report(
        name,
        name in benchmarks
          ? "skipped: set TFMEND_TEST_PROVIDER to a provider binary"
          : `unknown; choose from ${Object.keys(benchmarks).join(", ")}`,
      );
  }
} finally {
  rmSync(scratch, { recursive: true });
}
