import { mkdtempSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { benchDryRun } from "./dry-run.js";
import { mixedState } from "./estates.js";
import { BIN, peakMegabytes, report, seconds } from "./measure.js";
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

async function benchAnalyse(scratch: string): Promise<void> {
  let half = Infinity;
  for (const size of [5000, 10_000, 20_000]) {
    const state = mixedState(scratch, size);
    const time = await seconds(5, process.execPath, [BIN, "analyse", state]);
    const list = await seconds(5, "terraform", ["state", "list", `-state=${state}`], { cwd: scratch });
    const peak = await peakMegabytes(["analyse", state]);
    const figures = `${time.toFixed(2)} s, ${peak} MB; terraform state list ${list.toFixed(2)} s`;
    report(
      `analyse ${size} instances (${(statSync(state).size / 1e6).toFixed(0)} MB)`,
      figures,
      size === 20_000 ? time <= list && peak < 500 && time < 2.2 * half : undefined,
    );
    half = time;
  }
}

const binary = process.env.TFMEND_TEST_PROVIDER && resolve(process.env.TFMEND_TEST_PROVIDER);
const scratch = mkdtempSync(join(tmpdir(), "tfmend-bench-"));
const benchmarks: Record<string, (() => Promise<void>) | undefined> = {
  start: benchStart,
  analyse: () => benchAnalyse(scratch),
  probe: binary ? () => benchProbe(scratch, binary) : undefined,
  "dry-run": binary ? () => benchDryRun(scratch, binary) : undefined,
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
