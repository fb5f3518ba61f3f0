import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { startBackend } from "../servers/backend.js";
import { run, tfmend } from "../cli.js";
import { fixture, writeFiles } from "../files.js";
import { withPrograms } from "../programs.js";
import { smallEstate } from "./small-estate.js";
import { awsEnv, terraformIn } from "../terraform.js";

export const ACCOUNTS = { test: "012345678901", prod: "210987654321" };
export const SMALL = readFileSync(fixture("small/v4.tfstate"), "utf8");
export const SMALL_UNDER_TOFU = SMALL.replaceAll("registry.terraform.io", "registry.opentofu.org");
/** With this in the configuration, an apply has something to create. */
export const ONE_MORE_NAMESPACE =
  'resource "cloudflare_workers_kv_namespace" "more" {\n  account_id = var.account_id\n  title = "more"\n}\n';

const SETTINGS = `target: 5.22.0
detect: aws
environments:
  test: { match: ${ACCOUNTS.test}, varFile: test.tfvars }
  prod: { match: "${ACCOUNTS.prod}", varFile: prod.tfvars, after: test }
`;

/** Every file below a folder with its content, except Terraform's and tfmend's own folders. */
export function snapshot(folder, skipped = /^\.(tfmend|git)\b/) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1))
    .filter((path) => !skipped.test(path));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

/** Runs tfmend in a folder: `cli` gives the result, `ok` expects success, and `refused` expects an error. `name` is the environment. */
export function keyboard(folder, env, name = "default") {
  const self = {
    folder,
    env,
    name,
    cli: (args, { env: more, ...options } = {}) =>
      tfmend(args.split(" "), { cwd: folder, env: { ...env, ...more }, ...options }),
    bash: (args, more) => run("bash", args, { cwd: folder, env: { ...env, ...more } }),
    path: (...parts) => join(folder, ".tfmend", self.name, ...parts),
    read: (...parts) => readFileSync(self.path(...parts), "utf8"),
    digest: () => /^Digest: (\w+)$/m.exec(self.read("repair/REVIEW.md"))[1],
    async ok(...commands) {
      let result;
      for (const command of commands) {
        result = await self.cli(command === "approve" ? `approve --digest ${self.digest()}` : command);
        expect(result.exitCode, result.all).toBe(0);
      }
      return result;
    },
    async refused(command, cause, options) {
      expect(await self.cli(command, options)).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(cause) });
    },
  };
  return self;
}

/**
 * The small estate's v5 configuration with two environments, each with a copy of its v4 state on an `http` backend. `enter`
 * signs in to one and initialises the folder for it. It has what `keyboard` gives. `programs` go first on the PATH; with
 * a `tofu` among them, that initialises the folder.
 */
export async function operator({
  state = SMALL,
  files = {},
  programs = {},
  variables = {},
  initArguments = [],
  ...provider
} = {}) {
  const { folder, api, env: base } = await smallEstate("v5", provider);
  rmSync(join(folder, "terraform.tfstate"));
  writeFiles(folder, {
    "tfmend.yaml": SETTINGS,
    "prod.tfvars": readFileSync(fixture("small/v5/test.tfvars")),
    ".gitignore": ".terraform\n",
    ...files,
  });
  const backends = await startBackend();
  onTestFinished(backends.close);
  backends.at("test").text = state;
  backends.at("prod").text = state.replace(/"lineage": "/, '"lineage": "prod-');

  const env = { ...base, ...awsEnv(), ...variables };
  env.PATH = withPrograms(programs, env.PATH);
  const terraform = terraformIn(folder, env, programs.tofu ? "tofu" : "terraform");
  const self = Object.assign(keyboard(folder, env), {
    api,
    terraform,
    backends,
    async enter(name) {
      Object.assign(self, { name, backend: backends.at(name) });
      env.STAND_IN_AWS_ACCOUNT = ACCOUNTS[name];
      writeFiles(folder, { "backend.tf": self.backend.hcl });
      await terraform("init", "-reconfigure", ...initArguments);
    },
  });
  await self.enter("test");
  return self;
}
