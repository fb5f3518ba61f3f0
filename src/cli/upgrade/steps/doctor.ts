// Step 1 of `tfmend upgrade`: runs the checks of `tfmend doctor`, on Terraform, the provider, the repository and the
// API token. It prints the warnings and problems, and counts the checks that passed. A problem stops the upgrade,
// unless the user answers yes to a question such as "Go on in spite of 1 problem?".
import { formatCount } from "../../../base/text/words.js";
import { runDoctorChecks } from "../../../doctor/run-checks.js";
import { doctorText } from "../../report/doctor-text.js";
import { isInteractive, print } from "../../terminal/output.js";
import { askYesNo } from "../../terminal/prompts.js";
import { offerFix } from "../offer-fix.js";
import { openQuestionMessage } from "../open-questions.js";
import { commandWithFlags, formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";

export async function doctorStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  const { session, options } = context;
  const workspace = await session.openReadOnly();
  const checks = await runDoctorChecks(workspace, workspace.environment);
  const failedChecks = checks.filter(({ status }) => status === "problem" || status === "warning");
  const passedChecks = checks.filter(({ status }) => status === "ok");
  if (failedChecks.length > 0) print(doctorText(failedChecks));
  print(`${formatCount(passedChecks.length, "check")} passed.`);

  const hasFailed = (checkName: string): boolean => failedChecks.some(({ name }) => name === checkName);
  // If the state cannot be read and `terraform validate` fails too, the configuration may be what stops Terraform.
  if (hasFailed("state") && hasFailed("validate")) {
    const stopMessage = await offerFixBeforeInit(context);
    if (stopMessage !== undefined) return stopMessage;
  }

  // A failed `validate` does not count here. A configuration that another tool has converted is seldom valid before the
  // fix step, and the plan step fails if the configuration is still not valid then.
  const problems = failedChecks.filter(({ status, name }) => status === "problem" && name !== "validate");
  if (problems.length === 0) return undefined;
  const problemCount = formatCount(problems.length, "problem");
  if (isInteractive() && (await askYesNo(`Go on in spite of ${problemCount}?`))) return undefined;
  return formatStopMessage(options, `fix the ${problemCount}, and run`);
}

/**
 * Offers the edits of `tfmend fix` that need no state. They must come first, because Terraform cannot read the state in
 * a folder that `terraform init` rejects. Returns undefined if there are no such edits.
 */
async function offerFixBeforeInit(context: UpgradeContext): Promise<StopMessage | undefined> {
  const { options } = context;
  const { status } = await offerFix(context);
  switch (status) {
    // A question about a remote or shared module has no answer yet.
    case "undecided":
      return openQuestionMessage(context);
    case "declined":
      return formatStopMessage(
        options,
        "read the diff, and run",
        commandWithFlags(["fix", "--write"], options),
        "terraform init",
      );
    case "written":
      return formatStopMessage(options, "initialise the folder, and go on:", "terraform init");
    case "no edits":
      return undefined;
  }
}
