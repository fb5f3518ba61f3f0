import satisfies from "semver/functions/satisfies.js";
import type { Check } from "../base/check.js";
import { UserError } from "../base/user-error.js";
import { atMost, listed } from "../base/words.js";
import { quoteOutput, type Terraform } from "../terraform/terraform.js";

const KNOWN_BAD = [
  {
    tool: "Terraform",
    range: "<1.8.0",
    status: "problem",
    why: "cannot move a resource to another type",
    help: "Upgrade to 1.8 or later, or plan with --strategy reimport.",
  },
  {
    tool: "Terraform",
    range: "1.16.0",
    status: "warning",
    why: "is reported to honour only one import block for each resource",
    help: "Use another release. Batch imports fall back to single ones, but `--emit blocks` cannot.",
  },
  {
    tool: "OpenTofu",
    range: "<1.11.12 || >=1.12.0 <1.12.4",
    status: "problem",
    why: "is reported to fail at moves to another type",
    help: "Upgrade to 1.11.12 or 1.12.4, or plan with --strategy reimport.",
  },
] as const;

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
  const [, tool = "", version] = /(Terraform|OpenTofu) v(\d+\.\d+\.\d+)/.exec(output) ?? [];
  if (!version)
    return {
      name: "terraform",
      status: "unknown",
      message: "Its `version` command names neither Terraform nor OpenTofu.",
    };
  const bad = KNOWN_BAD.find((known) => known.tool === tool && satisfies(version, known.range));
  if (bad) return { name: "terraform", status: bad.status, message: `${tool} ${version} ${bad.why}.`, help: bad.help };
  return { name: "terraform", status: "ok", message: `${tool} ${version}.` };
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
  const help = stderr.includes("init") ? "Run `terraform init`." : "Run `terraform validate`, and mend what it names.";
  return {
    name: "validate",
    status: "problem",
    message: `The configuration is not valid.${quoteOutput(errors.slice(0, 10).join("\n"))}`,
    help,
  };
}
