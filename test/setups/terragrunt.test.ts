import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startBackend } from "../support/servers/backend.js";
import { BIN, run } from "../support/cli.js";
import { scratch, writeFiles } from "../support/files.js";
import { keyboard, ONE_MORE_NAMESPACE, SMALL_UNDER_TOFU } from "../support/estates/operator.js";
import { describeWith, TERRAGRUNT, TOFU, withPrograms } from "../support/programs.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { terraformIn } from "../support/terraform.js";

const root = (url) => `remote_state {
  backend  = "http"
  generate = { path = "backend.tf", if_exists = "overwrite" }
  config   = { address = "${url}/\${basename(path_relative_to_include())}" }
}
`;

const UNIT = `include "root" { path = find_in_parent_folders("root.hcl") }
terraform {
  source = "../../catalog//edge"
  extra_arguments "shared" {
    commands           = get_terraform_commands_that_need_vars()
    required_var_files = [find_in_parent_folders("shared.tfvars")]
  }
}
dependency "account" { config_path = "../account" }
generate "provider" {
  path      = "provider.tf"
  if_exists = "overwrite"
  contents  = <<END
provider "cloudflare" {}
variable "from_arguments" {}
variable "from_tfmend" {}
END
}
inputs = { account_id = dependency.account.outputs.id }
`;

/** Two units of the small estate, which take their account from a third. */
async function liveRepository() {
  const { folder: module, api, env: base } = await smallEstate("v5");
  const backends = await startBackend();
  onTestFinished(backends.close);
  const account = /"(.*)"/.exec(readFileSync(join(module, "test.tfvars"), "utf8"))[1];
  const top = scratch({
    "live/root.hcl": root(backends.url),
    "live/shared.tfvars": "from_arguments = 1\n",
    "live/extra.tfvars": "from_tfmend = 1\n",
    "live/account/terragrunt.hcl": 'include "root" { path = find_in_parent_folders("root.hcl") }\n',
    "live/account/main.tf": `output "id" { value = "${account}" }\n`,
    "live/test/terragrunt.hcl": UNIT,
    "live/prod/terragrunt.hcl": UNIT,
    "live/tfmend.yaml":
      "environments:\n  test: { dir: test, varFile: extra.tfvars }\n  prod: { dir: prod, varFile: extra.tfvars, after: test }\n",
  });
  rmSync(join(module, "terraform.tfstate"));
  cpSync(module, join(top, "catalog/edge"), { recursive: true });
  for (const name of ["test", "prod"]) backends.at(name).text = SMALL_UNDER_TOFU;
  const env = { ...base, PATH: withPrograms({ tofu: TOFU, terragrunt: TERRAGRUNT }) };
  const terragrunt = (unit, ...args) =>
    terraformIn(join(top, "live", unit), { ...env, TF_CLI_ARGS: "" }, "terragrunt")("run", "--", ...args);
  await terragrunt("account", "apply", "-auto-approve");
  return { live: join(top, "live"), api, backends, env, terragrunt };
}

describeWith([TERRAGRUNT, TOFU], "Terragrunt", () => {
  test("the relay serves its plans, and refuses its apply", async () => {
    const { live, api, env } = await liveRepository();
    const me = keyboard(join(live, "test"), { ...env, TF_CLI_ARGS: "", TF_VAR_from_tfmend: "1" }, "test");
    expect((await me.ok("pull", "plan", "approve", "run", "verify")).stderr).not.toContain("went through the relay");
    await me.ok("push --confirm test", "relay -- terragrunt run -- plan");
    writeFiles(join(live, "../catalog/edge"), { "more.tf": ONE_MORE_NAMESPACE });
    const applied = await me.cli("relay -- terragrunt run -- apply -auto-approve");
    expect([applied.exitCode, api.writes()]).toEqual([1, []]);
    expect(applied.stderr).toContain("The relay passes only GET");
  });

  test("a unit goes from its own folder to a clean plan with no wrapper, and `exec` takes tfmend to each unit", async () => {
    const { live, api, backends, env, terragrunt } = await liveRepository();
    const fanOut =
      'terragrunt find --dag | grep -v account | xargs -I{} terragrunt exec --working-dir {} -- "$0" "$1" pull';
    const pulled = await run("bash", ["-c", fanOut, process.execPath, BIN], { cwd: live, env });
    expect(pulled.stdout.match(/Pulled \w+/g)?.sort(), pulled.all).toEqual(["Pulled prod", "Pulled test"]);

    const me = keyboard(join(live, "test"), env, "test");
    const analysis = await me.cli("analyse --format json");
    expect(JSON.parse(analysis.stdout).basis, analysis.all).toBe("provider");
    await me.ok("plan --strategy reimport", "approve");
    expect((await me.ok("run")).stderr).toContain("in one batch");
    await me.ok("verify");
    expect(backends.at("test").writes).toEqual([]);
    await me.ok("push --confirm test");
    await terragrunt("test", "apply", "-auto-approve", `-var-file=${join(live, "extra.tfvars")}`);
    expect((await me.ok("verify")).stdout).toContain("applied and clean");

    const { configuration } = JSON.parse(readFileSync(join(live, "tfmend-receipts/test.json"), "utf8"));
    expect(configuration.folders).toEqual([".", "../catalog/edge", "../catalog/edge/modules/site", "test"]);
    expect([api.writes(), backends.at("prod").writes, existsSync(join(live, "test/.terraform"))]).toEqual([
      [],
      [],
      false,
    ]);

    // Single imports, and a wrapper in front of Terragrunt.
    const prod = keyboard(join(live, "prod"), env, "prod");
    await prod.bash(["-c", "echo 'terraform: [env, terragrunt, run, --]' >>../tfmend.yaml"]);
    await prod.ok("plan --no-rehearse", "approve");
    expect((await prod.ok("run")).stderr).toContain("Imported cloudflare_");
    expect(backends.at("prod").writes).toEqual([]);
  });
});
