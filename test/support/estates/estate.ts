import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { startApi } from "../api.js";
import { startBackend } from "../servers/backend.js";
import { tfmend } from "../cli.js";
import { fixture, scratch, writeFiles } from "../files.js";
import { terraformEnv, terraformIn } from "../terraform.js";

export const ENVIRONMENTS = ["test", "staging", "prod"];

const SETTINGS = `target: 5.22.0
environments:
  test: { varFile: test.tfvars }
  staging: { varFile: staging.tfvars, after: test }
  prod: { varFile: prod.tfvars, after: staging }
`;

const read = (name) => readFileSync(fixture("estate", name), "utf8");

/**
 * fixtures/estate on the real provider: one root module, one API with every environment's objects, and an `http` backend
 * for each environment's v4 state. `enter` initialises the folder for one, and the other functions then work there.
 */
export async function estate(configuration = fixture("estate/v5")) {
  const folder = scratch({ "tfmend.yaml": SETTINGS });
  cpSync(configuration, folder, { recursive: true });
  const api = await startApi(Object.assign({}, ...ENVIRONMENTS.map((name) => JSON.parse(read(`${name}.api.json`)))));
  const backends = await startBackend();
  onTestFinished(api.close);
  onTestFinished(backends.close);
  for (const name of ENVIRONMENTS) {
    backends.at(name).text = read(`${name}.tfstate`);
    writeFiles(folder, { [`${name}.tfvars`]: read(`${name}.tfvars`) });
  }

  const env = { ...terraformEnv({ real: true }), ...api.env };
  const terraform = terraformIn(folder, env);
  const self = {
    folder,
    api,
    env,
    backends,
    terraform,
    plan: (...args) => terraform("plan", `-var-file=${self.name}.tfvars`, ...args),
    apply: () => terraform("apply", "-auto-approve", `-var-file=${self.name}.tfvars`),
    cli: (...args) => tfmend([...args, "--env", self.name], { cwd: folder, env }),
    async ok(...args) {
      const result = await self.cli(...args);
      expect(result.exitCode, result.all).toBe(0);
      return result.stdout;
    },
    async enter(name) {
      self.name = name;
      writeFiles(folder, { "backend.tf": backends.at(name).hcl });
      await terraform("init", "-reconfigure");
    },
    /** From `pull` to the end of `run`. */
    async repair(...planArguments) {
      await self.ok("pull");
      await self.ok("plan", ...planArguments);
      const review = readFileSync(join(folder, ".tfmend", self.name, "repair/REVIEW.md"), "utf8");
      await self.ok("approve", "--digest", /^Digest: (\w+)$/m.exec(review)[1]);
      await self.ok("run");
    },
  };
  return self;
}
