import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { describe, test } from "vitest";
import { CLEAN_ENV, run } from "./cli.js";
import { scratch, writeFiles } from "./files.js";
import { V4, V5, writeProvider } from "./write-provider.js";

export const PLATFORM = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;
const HAS_TERRAFORM = spawnSync("terraform", ["version"], { env: CLEAN_ENV }).status === 0;

/** The path of a real 5.22.0 binary, if the environment names one. */
export const REAL_PROVIDER = process.env.TFMEND_TEST_PROVIDER && resolve(process.env.TFMEND_TEST_PROVIDER);

/** Without Terraform these tests are skipped with a warning, except in CI, where a skip would pass for a success. */
export function describeWithTerraform(title, define) {
  if (HAS_TERRAFORM) return describe(title, define);
  const problem = `terraform is not on PATH, so "${title}" cannot run.`;
  if (process.env.CI) return test(title, () => Promise.reject(new Error(problem)));
  process.stderr.write(`SKIPPED: ${problem}\n`);
  return describe.skip(title, define);
}

export const describeWithRealProvider = (title, define) =>
  REAL_PROVIDER ? describeWithTerraform(title, define) : describe.skip(title, define);

/**
 * The environment in which Terraform installs providers from a mirror of this test's own, and from nowhere else. It
 * holds the test provider at both versions. With `real`, 5.22.0 is the real binary; other options are those of
 * `writeProvider`, and apply to 5.22.0.
 */
export function terraformEnv({ real = false, folder = scratch(), ...misbehaviour } = {}) {
  const mirror = join(folder, "mirror");
  for (const registry of ["registry.terraform.io", "registry.opentofu.org"]) {
    const release = (version) => join(mirror, registry, "cloudflare/cloudflare", version, PLATFORM);
    writeProvider(release(V4), { version: V4 });
    if (real) {
      mkdirSync(release(V5), { recursive: true });
      symlinkSync(REAL_PROVIDER, join(release(V5), `terraform-provider-cloudflare_v${V5}`));
    } else {
      writeProvider(release(V5), { ...misbehaviour, version: V5 });
    }
  }
  writeFiles(folder, {
    terraformrc: `provider_installation {\n  filesystem_mirror {\n    path = ${JSON.stringify(mirror)}\n  }\n}\n`,
  });
  // The test provider speaks no TLS.
  return { TF_CLI_CONFIG_FILE: join(folder, "terraformrc"), TF_DISABLE_PLUGIN_TLS: "1", CHECKPOINT_DISABLE: "1" };
}

/** Gives `terraform(...args)`, which runs in `cwd` and rejects, with the output, unless Terraform succeeds. */
export function terraformIn(cwd, env, program = "terraform") {
  const options = { cwd, reject: true, env: { TF_INPUT: "0", TF_CLI_ARGS: "-no-color", ...env } };
  return (...args) => run(program, args, options);
}

const AWS = `#!/bin/sh
case " $* " in
  *" sts get-caller-identity "*) ;;
  *) echo "This stand-in knows only: aws sts get-caller-identity" >&2; exit 252 ;;
esac
if [ -z "$STAND_IN_AWS_ACCOUNT" ]; then
  echo 'Unable to locate credentials. You can configure credentials by running "aws configure".' >&2
  exit 253
fi
account=$STAND_IN_AWS_ACCOUNT
arn="arn:aws:iam::$account:user/tester"
case "$(echo " $* " | tr = ' ')" in
  *" --query Account "*"--output text "* | *" --output text "*"--query Account "*) echo "$account" ;;
  *" --query Account "*) echo "\\"$account\\"" ;;
  *" --output text "*) printf '%s\\t%s\\tTESTER\\n' "$account" "$arn" ;;
  *) printf '{\\n    "UserId": "TESTER",\\n    "Account": "%s",\\n    "Arn": "%s"\\n}\\n' "$account" "$arn" ;;
esac
`;

/** The environment in which `aws` is a stand-in that is signed in to `account`, or with none is signed out. */
export function awsEnv(account = "") {
  return { PATH: scratch({ aws: AWS }) + delimiter + process.env.PATH, STAND_IN_AWS_ACCOUNT: account };
}
