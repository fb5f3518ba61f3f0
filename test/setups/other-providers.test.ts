import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { run, tfmend } from "../support/cli.js";
import { scratch, writeFiles } from "../support/files.js";
import { describeWithOtherProviders, otherProvidersEnv, startCluster } from "../support/other-providers.js";
import { entry, stateText } from "../support/states.js";
import { terraformIn } from "../support/terraform.js";

const pin = (name, version) =>
  `terraform {\n  required_providers {\n    ${name} = { source = "hashicorp/${name}", version = "${version}" }\n  }\n}\n`;

/** A root module, with the commands that run in it. */
function rootModule(files) {
  const cwd = scratch(files);
  const env = otherProvidersEnv();
  const cli = (...args) => tfmend(args, { cwd, env });
  const statePath = join(cwd, "terraform.tfstate");
  const self = {
    cwd,
    cli,
    terraform: terraformIn(cwd, env),
    plan: () => run("terraform", ["plan", "-no-color", "-input=false"], { cwd, env }),
    state: () => JSON.parse(readFileSync(statePath, "utf8")),
    editState(edit) {
      const state = self.state();
      edit((type) => state.resources.find((resource) => resource.type === type).instances[0]);
      writeFiles(cwd, { "terraform.tfstate": JSON.stringify(state, null, 2) });
    },
    async ok(...args) {
      const result = await cli(...args);
      expect(result.exitCode, result.all).toBe(0);
      return result.stdout;
    },
    async actions(source) {
      const { stdout, all } = await cli("analyse", "terraform.tfstate", "--for", source, "--format", "json");
      expect(stdout, all).toContain('"basis": "provider"');
      return Object.fromEntries(JSON.parse(stdout).instances.map(({ address, action }) => [address, action]));
    },
    async repairAndPush() {
      await self.ok("pull");
      const [, digest] = /Digest: (\w+)/.exec(await self.ok("plan"));
      await self.ok("approve", "--digest", digest);
      await self.ok("run");
      await self.ok("verify");
      await self.ok("push", "--confirm", "default");
    },
  };
  return self;
}

/** The old release really applies the configuration, and then the new one is installed. */
async function upgraded(name, [from, to], main, files = {}) {
  const root = rootModule({ "versions.tf": pin(name, from), "main.tf": main, ...files });
  await root.terraform("init");
  await root.terraform("apply", "-auto-approve");
  writeFiles(root.cwd, { "versions.tf": pin(name, to) });
  await root.terraform("init", "-upgrade");
  return root;
}

const RANDOM = `
resource "random_id" "a" { byte_length = 8 }
resource "random_integer" "a" {
  min = 1
  max = 50
}
resource "random_password" "a" { length = 20 }
resource "random_pet" "a" {}
resource "random_shuffle" "a" { input = ["x", "y"] }
resource "random_string" "a" { length = 12 }
resource "random_uuid" "a" {}
`;

const TLS = `
resource "tls_private_key" "a" { algorithm = "ECDSA" }
resource "tls_self_signed_cert" "a" {
  private_key_pem       = tls_private_key.a.private_key_pem
  validity_period_hours = 24
  allowed_uses          = ["server_auth"]
  subject { common_name = "example.com" }
}
`;

const SECRET = "correct-horse-battery-staple";

/** A release as Helm's provider 2 stores it: `metadata` is a list of one, where 3 has an object. */
const helmRelease = (name, schemaVersion) =>
  entry(
    `helm_release.${name}`,
    {
      ...Object.fromEntries(
        "atomic cleanup_on_fail create_namespace dependency_update disable_crd_hooks disable_openapi_validation disable_webhooks force_update lint pass_credentials recreate_pods replace reset_values reuse_values skip_crds verify wait_for_jobs"
          .split(" ")
          .map((flag) => [flag, false]),
      ),
      id: name,
      name,
      namespace: "default",
      chart: "./chart",
      version: "1.0.0",
      status: "deployed",
      max_history: 0,
      timeout: 300,
      wait: true,
      render_subchart_notes: true,
      repository_password: SECRET,
      postrender: [],
      metadata: [{ name, namespace: "default", chart: "web", version: "1.0.0", revision: 1, values: "{}" }],
    },
    { schema_version: schemaVersion, provider: 'provider["registry.terraform.io/hashicorp/helm"]' },
  );

async function helmModule(schemaVersion) {
  const cluster = await startCluster(["web"]);
  onTestFinished(cluster.close);
  const root = rootModule({
    "versions.tf": pin("helm", "3.0.2"),
    "main.tf": `provider "helm" {
  kubernetes = { host = "${cluster.url}" }
}
resource "helm_release" "web" {
  name                = "web"
  chart               = "./chart"
  repository_password = "${SECRET}"
}
`,
    "chart/Chart.yaml": "apiVersion: v2\nname: web\nversion: 1.0.0\n",
    "tfmend.yaml": "provider: hashicorp/helm\n",
    "terraform.tfstate": stateText([helmRelease("web", schemaVersion)]),
  });
  await root.terraform("init");
  return { ...root, cluster };
}

describeWithOtherProviders("on other real providers", () => {
  test("random 3 keeps all that random 2 wrote, as the plan then shows", async () => {
    const root = await upgraded("random", ["2.3.1", "3.9.0"], RANDOM);
    expect(Object.values(await root.actions("hashicorp/random"))).toEqual(Array(7).fill("keep"));
    expect(await root.plan()).toMatchObject({ exitCode: 0 });
  });

  test("tls 4, on protocol 5, keeps all that tls 3 wrote, as the plan then shows", async () => {
    const root = await upgraded("tls", ["3.4.0", "4.2.1"], TLS);
    expect(Object.values(await root.actions("hashicorp/tls"))).toEqual(["keep", "keep"]);
    expect(await root.plan()).toMatchObject({ exitCode: 0 });
  });

  test.each([0, 1, 2, 3])("Helm 3 and the plan agree about a release at schema version %i", async (version) => {
    const root = await helmModule(version);
    const { "helm_release.web": action } = await root.actions("hashicorp/helm");
    expect(action).toBe(["patch", "keep", "patch", "patch"][version]);
    expect((await root.plan()).exitCode).toBe(action === "keep" ? 0 : 1);
  });

  test("a Helm 2 release that Helm 3 refuses goes to a plan without errors, and can be rolled back", async () => {
    const root = await helmModule(0);
    expect((await root.plan()).stderr).toContain("Unable to Upgrade Resource State");
    await root.repairAndPush();
    expect(await root.plan()).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/No changes|0 to destroy/) });
    expect(root.state().resources[0].instances[0].attributes.repository_password).toBe(SECRET);
    expect(readFileSync(join(root.cwd, ".tfmend/default/repair/REVIEW.md"), "utf8")).not.toContain(SECRET);
    expect(root.cluster.requests.filter(({ method }) => method !== "GET")).toEqual([]);

    await root.ok("rollback", "--confirm", "default");
    expect(root.state().resources[0].instances[0].schema_version).toBe(0);
  });

  test("an entry is imported again only where a trial gave the same object", async () => {
    const root = await upgraded("random", ["2.3.1", "3.9.0"], RANDOM, {
      "tfmend.yaml": "provider: hashicorp/random\n",
    });
    root.editState((instanceOf) => {
      for (const type of ["random_uuid", "random_integer"]) instanceOf(type).attributes.keepers = "unreadable";
    });
    expect(await root.actions("hashicorp/random")).toMatchObject({ "random_uuid.a": "manual" });

    await root.ok("pull");
    expect((await root.cli("plan")).exitCode).toBe(2);
    const repair = JSON.parse(readFileSync(join(root.cwd, ".tfmend/default/repair/repair.json"), "utf8"));
    expect(repair.steps.map(({ kind, address }) => `${kind} ${address}`)).toEqual([
      "rm random_uuid.a",
      "import random_uuid.a",
    ]);
    expect(repair.unresolved).toEqual([
      { address: "random_integer.a", reason: expect.stringContaining("the import of its stored ID failed") },
    ]);
  });
});
