import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/cli.js";
import { fixture, ROOT, scratch } from "../support/files.js";
import { EDGE } from "../support/states.js";
import { writeProvider } from "../support/write-provider.js";

test("the packed files alone analyse, probe, read HCL and plan, as a command and as a library", async () => {
  const cwd = scratch({
    "use.mjs":
      'import { analyse, readState } from "tfmend";\nconsole.log((await analyse(await readState(process.argv[2]))).summary.move);\n',
  });
  // Packing in place would run the build again, under the feet of the other tests.
  const manifest = { ...JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")), scripts: {} };
  const source = scratch({ "package.json": JSON.stringify(manifest) });
  for (const name of manifest.files) cpSync(join(ROOT, name), join(source, name), { recursive: true });
  const [{ filename, unpackedSize }] = JSON.parse(
    (await run("npm", ["pack", "--json", "--pack-destination", cwd], { cwd: source })).stdout,
  );
  expect(unpackedSize).toBeLessThan(10e6);
  await run("sh", ["-c", 'mkdir node_modules && tar -xzf "$0" && mv package node_modules/tfmend', filename], {
    cwd,
    reject: true,
  });
  const node = (...args) => run(process.execPath, args, { cwd });
  const bin = "node_modules/tfmend/bin/tfmend.js";

  expect((await node(bin, "analyse", fixture("small/v4.tfstate"), "--provider", writeProvider(cwd))).stdout).toContain(
    "the provider binary given",
  );
  expect(
    (await node(bin, "plan", EDGE, "--offline", "--config", fixture("edge/v5"), "--strategy", "reimport")).exitCode,
  ).toBe(2);
  expect(existsSync(join(cwd, "tfmend-repair/state-tool.mjs"))).toBe(true);
  expect((await node("use.mjs", EDGE)).stdout).toBe("21");
});
