// The checks "terraform", "fmt" and "validate" of `tfmend doctor`. They run the commands `version`, `fmt -check` and
// `validate` in the root module. Terraform 1.5.7 gets a warning, for example, because it refuses a `moved` block from
// one type to another.
import type { Check } from "../base/check.js";
import { formatList, truncateList } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { parseCliRelease, whyCannotMove } from "../terraform/cli-release.js";
import { quoteOutput, type Terraform } from "../terraform/terraform.js";

/** Returns the three checks. If Terraform does not run at all, it returns only that problem. */
export async function checkTerraform(terraform: Terraform): Promise<Check[]> {
  let versionOutput: string;
  try {
    versionOutput = await terraform.output(["version"], {
      help: "Check that Terraform, or the wrapper in tfmend.yaml, works in this folder.",
    });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [{ name: "terraform", status: "problem", message: error.message, help: error.help }];
  }
  const versionCheck = checkVersion(versionOutput);
  const [formatCheck, validateCheck] = await Promise.all([checkFormat(terraform), checkValid(terraform)]);
  return [versionCheck, formatCheck, validateCheck];
}

function checkVersion(versionOutput: string): Check {
  const name = "terraform";
  const release = parseCliRelease(versionOutput);
  if (!release)
    return { name, status: "unknown", message: "Its `version` command names neither Terraform nor OpenTofu." };
  const cannotMoveReason = whyCannotMove(release);
  if (cannotMoveReason) {
    const help = "tfmend plans with --strategy convert here, which needs no `moved` block.";
    return { name, status: "warning", message: `${cannotMoveReason}.`, help };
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
  // `fmt -check` lists the files that are not formatted. If it fails and lists none, it could not parse them.
  const files = stdout.split("\n").filter((line) => /\.(?:tf|tfvars|tofu)$/.test(line));
  const message = files.length
    ? `Not formatted: ${formatList(truncateList(files, 5))}.`
    : "It cannot read the configuration.";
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
  // Only each error's summary ("Error: ...") and place ("on main.tf line 3") are kept. The source lines that Terraform
  // quotes may hold a secret.
  const errors = stderr.split("\n").filter((line) => /^Error: |^ +on .* line \d+/.test(line));
  const help = /\b(?:terraform|tofu)\s+init\b/.test(stderr)
    ? "Run `terraform init`."
    : "Run `terraform validate`, and fix the errors that it reports.";
  return {
    name: "validate",
    status: "problem",
    message: `The configuration is not valid.${quoteOutput(errors.slice(0, 10).join("\n"))}`,
    help,
  };
}
