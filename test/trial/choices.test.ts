import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { run } from "../support/cli.js";
import { fixture, scratch, writeFiles } from "../support/files.js";
import { TERRAGRUNT, withPrograms } from "../support/programs.js";
import { describeWithRealProvider, REAL_PROVIDER } from "../support/terraform.js";
import { answerQuestions } from "./answer.js";
import { mirrorOf, openRig, ZONE_ID } from "./rig.js";
import { applyUnderV4, changeOutsideTerraform, tryUpgrade, upgradeToPush } from "./upgrade.js";

const previous = process.env.TFMEND_TEST_PREVIOUS_PROVIDER;
const describeReal = previous ? describeWithRealProvider : describe.skip;
const SLOW = { timeout: 600_000 };

async function rigFor(folder, options = {}) {
  const rig = await openRig(folder, { previous, target: REAL_PROVIDER, into: scratch(), ...options });
  onTestFinished(rig.close);
  return Object.assign(rig, { read: (path) => readFileSync(join(rig.folder, path), "utf8") });
}

const requiring = (version) =>
  `terraform {\n  required_providers {\n    cloudflare = {\n      source  = "cloudflare/cloudflare"\n      version = "${version}"\n    }\n  }\n}\n`;

const SITE = `variable "names" { type = list(string) }

resource "cloudflare_record" "this" {
  count   = length(var.names)
  zone_id = "${ZONE_ID}"
  name    = var.names[count.index]
  type    = "A"
  content = "192.0.2.1"
}
`;

/** Its resource has another name, and other keys. */
const SITE_FOR_V5 = `variable "names" { type = list(string) }

resource "cloudflare_dns_record" "address" {
  for_each = toset(var.names)
  zone_id  = "${ZONE_ID}"
  name     = each.key
  type     = "A"
  content  = "192.0.2.1"
  ttl      = 1
}
`;

const calling = (source, ...names) =>
  `module "site" {\n  source = "${source}"\n  names  = ${JSON.stringify(names)}\n}\n`;

/** A git repository of the module, with the tags v1 for provider 4 and v2 for provider 5. */
async function siteRepository() {
  const folder = scratch();
  const git = (...args) =>
    run("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], { cwd: folder });
  await git("init");
  for (const [tag, main, version] of [
    ["v1", SITE, "~> 4.0"],
    ["v2", SITE_FOR_V5, "~> 5.0"],
  ]) {
    writeFiles(folder, { "main.tf": main, "versions.tf": requiring(version), LICENSE: "Some terms\n" });
    await git("add", ".");
    await git("commit", "-m", tag);
    await git("tag", tag);
  }
  return `git::file://${folder}?ref=v1`;
}

describeReal("each kind of stop", () => {
  const DECISIONS = {
    "dashboard-drift": ["cloudflare_dns_record.www: Keep the live value"],
    "policy-duration": ["cloudflare_zero_trust_access_application.wiki: Hold it"],
    "policy-elsewhere": ["cloudflare_access_policy.staff: Stop managing it"],
    "refused-value": ["cloudflare_zero_trust_gateway_policy.ssh: Hold it"],
  };
  // These write an order that means nothing, a secret that was in another entry, and `keep_bindings`.
  const WRITING = ["set-order", "secret-in-other-module", "worker-both-secrets"];

  test.each(readdirSync(fixture("cases/stops")))(
    "%s ends in an empty plan with the same objects",
    SLOW,
    async (name) => {
      const { faults, decisions, verdict, writes } = await tryUpgrade(await rigFor(fixture("cases/stops", name)));
      expect({ faults, decisions, verdict, writes: writes.length }).toEqual({
        faults: [],
        decisions: DECISIONS[name] ?? [],
        verdict: "clean",
        writes: WRITING.includes(name) ? 1 : 0,
      });
    },
  );

  test.each(["worker-outside-secret", "worker-both-secrets", "pages-outside-secret"])(
    "in %s, a later write keeps the secret",
    SLOW,
    async (name) => {
      const rig = await rigFor(fixture("cases/stops", name));
      await tryUpgrade(rig);
      writeFiles(rig.folder, { "main.tf": rig.read("main.tf").replace('"live"', '"other"') });
      await rig.terraform(["apply", "-auto-approve"]);
      expect(JSON.stringify(rig.api.store)).toMatch(/"other"[^]*"(API_KEY|OUTSIDE)"/);
    },
  );
});

describeReal("a drifted record", () => {
  test("can be left unmanaged, with a new repair", SLOW, async () => {
    const rig = await rigFor(fixture("cases/stops/dashboard-drift"));
    const { faults } = await tryUpgrade(rig, { prefers: ["Stop managing"] });
    expect([faults, rig.read("main.tf").includes("www"), rig.read("terraform.tfstate").includes("www")]).toEqual([
      [],
      false,
      false,
    ]);
  });

  test(
    "without a terminal, has entries to paste. Its hold is listed, and let go once nothing needs it",
    SLOW,
    async () => {
      const rig = await rigFor(fixture("cases/stops/dashboard-drift"));
      await applyUnderV4(rig);
      await changeOutsideTerraform(rig);
      await expect(upgradeToPush(rig, { prefers: ["Decide later"] })).rejects.toThrow("Someone has changed content");
      expect((await rig.tfmend(["fix", "--write"], [0, 2])).stderr).toContain(
        "No edit resolves cloudflare_dns_record.www",
      );
      expect(rig.read("main.tf")).toContain("content = var.origin");

      const { stdout } = await rig.tfmend(["upgrade"], [2]);
      const entries = /^ +(hold:\n.*)$/m.exec(stdout)[1].replace("WHY", "a failover owns it");
      writeFiles(rig.folder, { "tfmend.yaml": `${entries}\n` });
      await upgradeToPush(rig);
      await rig.terraform(["apply", "-auto-approve"]);
      await rig.tfmend(["upgrade"]);
      expect(rig.read("main.tf")).toContain("content, # Held by tfmend: a failover owns it");
      expect((await rig.tfmend(["status"])).stdout).toContain("held: cloudflare_dns_record.www ignores content");

      writeFiles(rig.folder, { "tfmend.yaml": rig.read("tfmend.yaml").replace("5.22.0", "5.21.0") });
      await rig.tfmend(["reset"]);
      expect((await rig.tfmend(["status"])).stdout).toContain("That was under provider 5.21.0");
      expect((await rig.answering(["upgrade"])).all).toContain("still needs the hold");
      Object.values(rig.api.store).find(({ name }) => name === "www.example.com").content = "192.0.2.1";
      expect((await rig.answering(["upgrade"])).all).toContain("no longer needs the hold");
      expect([rig.read("main.tf").includes("Held"), rig.read("tfmend.yaml").includes("hold")]).toEqual([false, false]);
      await rig.terraform(["plan", "-detailed-exitcode"]);
    },
  );
});

describeReal("a git module", () => {
  test("is copied into the repository and converted there", SLOW, async () => {
    const source = await siteRepository();
    const rig = await rigFor(scratch({ "main.tf": calling(source, "a", "b") }));
    const { faults, decisions } = await tryUpgrade(rig);
    expect([faults, decisions]).toEqual([[], ["module.site: Copy it into this repository"]]);
    expect(rig.read("main.tf")).toContain(`# Copied from ${source}\n  source = "./modules/site"`);
    expect(rig.read("modules/site/ORIGIN.tfmend.md")).toMatch(/ref=v1\.\nIt was at commit [0-9a-f]{40}/);
    expect(readdirSync(join(rig.folder, "modules/site"))).toEqual([
      "LICENSE",
      "ORIGIN.tfmend.md",
      "main.tf",
      "versions.tf",
    ]);
  });

  test("gets the moves to a release that has other addresses", SLOW, async () => {
    const rig = await rigFor(scratch({ "main.tf": calling(await siteRepository(), "b", "a") }));
    const { faults } = await tryUpgrade(rig, { prefers: ["Use a release"], texts: { "Its version": "v2" } });
    expect([faults, rig.read("main.tf")]).toEqual([[], expect.stringContaining("ref=v2")]);
    expect(rig.read("moved.tf")).toContain('this[0]\n  to   = module.site.cloudflare_dns_record.address["b"]');
  });
});

describeReal("a module of two root modules", () => {
  async function twoRoots() {
    const repository = scratch({
      "modules/site/main.tf": SITE,
      "modules/site/versions.tf": requiring("~> 4.0"),
      "one/main.tf": calling("../modules/site", "a"),
      "two/main.tf": calling("../modules/site", "b"),
      "two/versions.tf": requiring("~> 4.0"),
    });
    const rig = await rigFor(repository, { rootModule: "one" });
    const other = { cwd: join(rig.folder, "../two"), env: rig.env };
    await rig.installPrevious(other);
    await rig.terraform(["apply", "-auto-approve"], [0], other);
    return { rig, other };
  }

  test("can be left to the other as a copy", SLOW, async () => {
    const { rig, other } = await twoRoots();
    const { faults, decisions } = await tryUpgrade(rig);
    expect([faults, decisions]).toEqual([[], ["../modules/site: Leave them a copy"]]);
    expect(rig.read("../two/main.tf")).toBe(calling("../modules/site-v4", "b"));
    await rig.installPrevious(other);
    await rig.terraform(["plan", "-detailed-exitcode"], [0], other);
  });

  test("can take the other along, whose own upgrade then finishes", SLOW, async () => {
    const { rig, other } = await twoRoots();
    expect((await tryUpgrade(rig, { prefers: ["Take them along"] })).faults).toEqual([]);
    expect(rig.read("../two/versions.tf")).toContain('"5.22.0"');
    const { exitCode, all } = await answerQuestions(["upgrade"], other);
    expect(exitCode, all).toBe(0);
    await rig.terraform(["apply", "-auto-approve"], [0], other);
    await rig.terraform(["plan", "-detailed-exitcode"], [0], other);
  });
});

(TERRAGRUNT.path ? describeReal : describe.skip)("a Terragrunt unit whose constraint is generated", () => {
  const ROOT = `remote_state {
  backend  = "local"
  generate = { path = "backend.tf", if_exists = "overwrite" }
  config   = { path = "\${get_parent_terragrunt_dir()}/\${path_relative_to_include()}.tfstate" }
}

generate "versions" {
  path      = "versions.tf"
  if_exists = "overwrite"
  contents  = <<EOF
${requiring("~> 4.0")}
provider "cloudflare" {
  retries = 1
}
EOF
}
`;
  const unit = (source) =>
    `include "root" {\n  path = find_in_parent_folders("root.hcl")\n}\n\nterraform {\n  source = "${source}"\n}\n\ninputs = { names = ["a"] }\n`;

  test.each(["local", "git"])("goes through with a %s source", SLOW, async (kind) => {
    const source = kind === "git" ? await siteRepository() : "../../site";
    const files = { "site/main.tf": SITE, "live/root.hcl": ROOT, "live/edge/terragrunt.hcl": unit(source) };
    const rig = await rigFor(scratch(files), { rootModule: "live/edge", addsRequirement: false });
    rig.env.PATH = withPrograms({ terragrunt: TERRAGRUNT });
    const terragrunt = async (args, more = {}) => {
      const env = { ...rig.env, TF_CLI_ARGS: "", TG_TF_PATH: "terraform", ...more };
      const { exitCode, all } = await run("terragrunt", ["run", "--", ...args], { cwd: rig.folder, env });
      expect(exitCode, all).toBe(0);
    };
    await terragrunt(["apply", "-auto-approve"], rig.previousMirror);
    const writes = rig.api.writes().length;

    // A copied source gets a cache of its own, where v4 is installed once more.
    Object.assign(rig.env, mirrorOf(scratch(), { "4.52.5": previous, "5.22.0": REAL_PROVIDER }));
    await rig.answering(["upgrade"]);
    expect(rig.read("../root.hcl")).toBe(ROOT.replace("~> 4.0", "5.22.0").replace("  retries = 1\n", ""));
    await terragrunt(["apply", "-auto-approve"]);
    await terragrunt(["plan", "-detailed-exitcode"]);
    expect([(await rig.tfmend(["upgrade"])).stdout, rig.api.writes().length]).toEqual([
      expect.stringContaining("applied and clean"),
      writes,
    ]);
  });
});
