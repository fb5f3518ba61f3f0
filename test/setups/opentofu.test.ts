import { appendFileSync, readFileSync, renameSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { fixture, scratch, writeFiles } from "../support/files.js";
import { ONE_MORE_NAMESPACE, operator, SMALL, SMALL_UNDER_TOFU } from "../support/estates/operator.js";
import { describeWith, OLD_TERRAFORM, OLD_TOFU, TOFU } from "../support/programs.js";

const PUSH = "push --confirm test";
const VARIABLES = "-var-file=test.tfvars";
const NOTHING_TO_DO = /0 to add, 0 to change, 0 to destroy|No changes/;
const namespaceIn = ({ resources }) => resources.find(({ type }) => type.endsWith("kv_namespace")).instances[0];

describeWith([TOFU], "OpenTofu", () => {
  test("the relay serves its plans, and refuses its apply", async () => {
    const me = await operator({ state: SMALL_UNDER_TOFU, programs: { tofu: TOFU } });
    expect((await me.ok("pull", "plan", "approve", "run", "verify")).stderr).not.toContain("went through the relay");
    await me.ok(PUSH, `relay -- tofu plan ${VARIABLES}`);
    writeFiles(me.folder, { "more.tf": ONE_MORE_NAMESPACE });
    const applied = await me.cli(`relay -- tofu apply -auto-approve ${VARIABLES}`);
    expect([applied.exitCode, me.api.writes()]).toEqual([1, []]);
    expect(applied.stderr).toContain("The relay passes only GET");
  });

  test("its own fields survive under a wrapper, and a copy that lost them is not pushed", async () => {
    const state = JSON.parse(SMALL_UNDER_TOFU);
    namespaceIn(state).skip_destroy = true;
    const me = await operator({ state: JSON.stringify(state), programs: { tofu: TOFU } });
    appendFileSync(join(me.folder, "tfmend.yaml"), "terraform: [env, tofu]\n");
    await me.ok("pull", "plan", "approve");

    // This tofu leaves its removals to Terraform.
    const tofu = `#!/bin/sh\ncase "$*" in *"state rm"*) exec terraform "$@" ;; esac\nexec '${TOFU.path}' "$@"\n`;
    const lossy = await me.cli("run", { env: { PATH: scratch({ tofu }) + delimiter + me.env.PATH } });
    expect(lossy.exitCode, lossy.all).toBe(0);
    await me.ok("verify");
    await me.refused(PUSH, "~ cloudflare_workers_kv_namespace.sessions: skip_destroy");
    expect(me.backend.writes).toEqual([]);

    rmSync(me.path("working.tfstate"));
    await me.ok("run", "verify", PUSH);
    expect(namespaceIn(me.backend.state).skip_destroy).toBe(true);
  });

  test("takes an encrypted state, .tofu files and a module source from a variable through a batch import to a clean plan", async () => {
    const encryption = (state) => `variable "passphrase" {}
variable "site" {}
terraform {
  encryption {
    key_provider "pbkdf2" "main" {
      passphrase = var.passphrase
      iterations = 200000
    }
    method "aes_gcm" "main" { keys = key_provider.pbkdf2.main }
    ${state}
    plan {
      method   = method.aes_gcm.main
      enforced = true
    }
  }
}
`;
    const main = readFileSync(fixture("small/v5/main.tf"), "utf8");
    const tfvars = readFileSync(fixture("small/v5/test.tfvars"), "utf8");
    const me = await operator({
      state: SMALL_UNDER_TOFU,
      programs: { tofu: TOFU },
      initArguments: [VARIABLES],
      files: {
        "main.tf": "# OpenTofu reads main.tofu instead.\n",
        "main.tofu": main.replace('"./modules/site"', "var.site"),
        "test.tfvars": `${tfvars}passphrase = "correct horse battery staple"\nsite = "./modules/site"\n`,
        "encryption.tofu": encryption(
          'method "unencrypted" "old" {}\nstate {\nmethod = method.aes_gcm.main\nfallback { method = method.unencrypted.old }\n}',
        ),
      },
    });
    renameSync(join(me.folder, "moved.tf"), join(me.folder, "moved.tofu"));
    const next = join(scratch({ next: SMALL_UNDER_TOFU.replace(/"serial": \d+/, '"serial": 90') }), "next");
    await me.terraform("state", "push", VARIABLES, next);
    writeFiles(me.folder, {
      "encryption.tofu": encryption("state {\nmethod = method.aes_gcm.main\nenforced = true\n}"),
    });

    expect((await me.ok("pull")).stderr).toContain("plain, not encrypted");
    expect((await me.cli("doctor")).stdout).toContain("The configuration is valid");
    await me.ok("plan --strategy reimport", "approve");
    expect((await me.ok("run")).stderr).toContain("in one batch");
    await me.ok("verify", PUSH);
    await me.terraform("apply", "-auto-approve", VARIABLES);
    expect((await me.ok("verify")).stdout).toContain("applied and clean");
    expect(me.backend.writes.map((text) => "encrypted_data" in JSON.parse(text))).toEqual([true, true, true]);
    expect(me.api.writes()).toEqual([]);
  });

  test("takes its encryption from TF_ENCRYPTION, and pushes nothing without it", async () => {
    const me = await operator({ state: SMALL_UNDER_TOFU, programs: { tofu: TOFU } });
    const TF_ENCRYPTION = JSON.stringify({
      key_provider: { pbkdf2: { main: { passphrase: "correct horse battery staple", iterations: 200000 } } },
      method: { aes_gcm: { main: { keys: "${key_provider.pbkdf2.main}" } } },
      state: { method: "method.aes_gcm.main", enforced: true },
      plan: { method: "method.aes_gcm.main", enforced: true },
    });
    me.env.TF_ENCRYPTION = TF_ENCRYPTION;
    me.backend.text = undefined;
    const seeded = await me.bash(["-c", 'tofu state push "$0"', join(scratch({ s: SMALL_UNDER_TOFU }), "s")]);
    expect(seeded.exitCode, seeded.all).toBe(0);

    expect((await me.ok("pull")).stderr).toContain("plain, not encrypted");
    await me.ok("plan", "approve", "run", "verify");
    await me.refused(PUSH, "The state is encrypted", { env: { TF_ENCRYPTION: "" } });
    await me.ok(PUSH, "rollback --confirm test");
    expect(me.backend.writes.map((text) => "encrypted_data" in JSON.parse(text))).toEqual([true, true, true]);
  });
});

for (const [title, name, program] of [
  ["an OpenTofu that cannot move between types, on a state that Terraform wrote", "tofu", OLD_TOFU],
  ["Terraform 1.5", "terraform", OLD_TERRAFORM],
]) {
  describeWith([program], title, () => {
    test("converts by itself, keeps the secret, and ends in a clean plan", async () => {
      const site = readFileSync(fixture("small/v5/modules/site/main.tf"), "utf8").replace(/^moved \{[^]*/m, "");
      const me = await operator({ programs: { [name]: program } });
      await me.ok("pull");
      if (name === "terraform") {
        expect((await me.cli("plan")).stdout).toMatch(
          /delete the `moved` blocks at moved.tf:1, .* modules\/site\/main.tf:/,
        );
        writeFiles(me.folder, { "moved.tf": "", "modules/site/main.tf": site });
      }
      expect((await me.ok("plan")).stderr).toContain("so the strategy is convert");
      await me.ok("approve", "run", "verify", PUSH);
      expect((await me.terraform("plan", VARIABLES)).stdout).toMatch(NOTHING_TO_DO);
      expect(me.backend.text).toContain(/"secret": "([^"]+)"/.exec(SMALL)[1]);
      await me.terraform("apply", "-auto-approve", VARIABLES);
      expect((await me.ok("verify")).stdout).toContain("applied and clean");
      expect(me.api.writes()).toEqual([]);
    });
  });
}
