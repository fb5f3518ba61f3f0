import { expect, test } from "vitest";
import { run } from "../support/cli.js";
import { ROOT } from "../support/files.js";

test("a Ctrl-C that comes just before the last cleanup is withdrawn still ends the process", async () => {
  const script = `const { onExit } = await import("./src/base/on-exit.ts");
    const withdraw = onExit(() => console.log("cleaned up"));
    process.kill(process.pid, "SIGINT");
    withdraw();
    setTimeout(() => console.log("went on"), 500);`;
  const result = await run(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script], { cwd: ROOT });
  expect([result.signal, result.stdout]).toEqual(["SIGINT", ""]);
});
