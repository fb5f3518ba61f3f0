import type { Check } from "../base/check.js";
import { UserError } from "../base/user-error.js";
import { atMost, listed } from "../base/text/words.js";
import { parseCliRelease, whyCannotMove } from "../terraform/cli-release.js";
import { quoteOutput, type Terraform } from "../terraform/terraform.js";

/** The version, then `fmt` and `validate`. Without a Terraform that runs, only that. */
export async function checkTerraform(terraform: Terraform): Promise<Check[]> {
  let output: string;
  try {
    output = await terraform.output(["version"], {
      help: "Check that Terraform, or the wrapper in tfmend.yaml, works in this folder.",
    });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [{ name: "terraform", status: "problem", message: error.message, help: error.help }];
  }
  return [checkVersion(output), ...(await Promise.all([checkFormat(terraform), checkValid(terraform)]))];
}

function checkVersion(output: string): Check {
  const name = "terraform";
  const release = parseCliRelease(output);
  if (!release)
    return { name, status: "unknown", message: "Its `version` command names neither Terraform nor OpenTofu." };
  const cannotMove = whyCannotMove(release);
  if (cannotMove) {
    const help = "tfmend plans with --strategy convert here, which needs no `moved` block.";
    return { name, status: "warning", message: `${cannotMove}.`, help };
  }
  if (release.tool === "Terraform" && release.version === "1.16.0") {
    const help = "Use another release. Batch imports fall back to single ones, but `--emit blocks` cannot.";
    return {
      name,
      status: "warning",
      message: "Terraform 1.16.0 is reported to honour only one import block for each resource.",
      help,
    };
  }
  return { name, status: "ok", message: `${release.tool} ${release.version}.` };
}

async function checkFormat(terraform: Terraform): Promise<Check> {
  const { exitCode, stdout } = await terraform.run(["fmt", "-check", "-recursive", "-no-color"]);
  if (exitCode === 0) return { name: "fmt", status: "ok", message: "The configuration is formatted." };
  const files = stdout.split("\n").filter((line) => /\.(?:tf|tfvars|tofu)$/.test(line));
  const message = files.length ? `Not formatted: ${listed(atMost(files, 5))}.` : "It cannot read the configuration.";
  return {
    name: "fmt",
    status: "warning",
    message,
    help: "Run `terraform fmt -recursive`, so that the upgrade's diff shows only the upgrade.",
  };
}

async function checkValid(terraform: Terraform): Promise<Check> {
  const { exitCode, stderr } = await terraform.run(["validate", "-no-color"]);
  if (exitCode === 0) return { name: "validate", status: "ok", message: "The configuration is valid." };
  // The quoted source lines are left out, since one may hold a secret.
  const errors = stderr.split("\n").filter((line) => /^Error: |^ +on .* line \d+/.test(line));
  const help = /\b(?:terraform|tofu)\s+init\b/.test(stderr)
    ? "Run `terraform init`."
    : "Run `terraform validate`, and mend what it names.";
  return {
    name: "validate",
    status: "problem",
    message: `The configuration is not valid.${quoteOutput(errors.slice(0, 10).join("\n"))}`,
    help,
  };
}
