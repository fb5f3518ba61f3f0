// The preflight, and the pull.
import { count } from "../../base/text/words.js";
import { runDoctorChecks } from "../../doctor/run-checks.js";
import { pull } from "../../steps/pull.js";
import { doctorText } from "../report/doctor-text.js";
import { reportPull } from "../report/step-reports.js";
import { isInteractive, print } from "../terminal/output.js";
import { askToDiscard, askYesNo } from "../terminal/prompts.js";
import { offerFix } from "./offer-fix.js";
import { openQuestionMessage } from "./open-questions.js";
import { commandWithFlags, formatStopMessage, type StopMessage, type UpgradeContext } from "./upgrade-context.js";

export async function takeDoctor(context: UpgradeContext): Promise<StopMessage> {
  const { session, options } = context;
  const workspace = await session.look();
  const checks = await runDoctorChecks(workspace, workspace.environment);
  const notable = checks.filter(({ status }) => status === "problem" || status === "warning");
  if (notable.length) print(doctorText(notable));
  print(`${count(checks.filter(({ status }) => status === "ok").length, "check")} passed.`);

  // Terraform reads no state in a folder that `init` rejects, so the edits that need none come first.
  const isRejected = ["state", "validate"].every((failed) => notable.some(({ name }) => name === failed));
  const outcome = isRejected ? (await offerFix(context)).outcome : "nothing";
  if (outcome === "undecided") return openQuestionMessage(context);
  if (outcome === "declined")
    return formatStopMessage(
      options,
      "read the diff, and run",
      commandWithFlags(["fix", "--write"], options),
      "terraform init",
    );
  if (outcome === "written") return formatStopMessage(options, "initialise the folder, and go on:", "terraform init");

  // A converted configuration is seldom valid before `fix`, and `plan` fails if it is not valid after.
  const problems = notable.filter(({ status, name }) => status === "problem" && name !== "validate");
  if (problems.length === 0) return undefined;
  const amount = count(problems.length, "problem");
  if (isInteractive() && (await askYesNo(`Go on in spite of ${amount}?`))) return undefined;
  return formatStopMessage(options, `mend the ${amount}, and run`);
}

export function takePull({ session, options }: UpgradeContext): Promise<StopMessage> {
  return session.locked("pull", async (workspace) => {
    const pulled = await pull(workspace, askToDiscard);
    reportPull(workspace, pulled);
    if (pulled.kind !== "refused") return undefined;
    return formatStopMessage(
      options,
      `to discard ${pulled.atStake} and start again, run`,
      workspace.command("pull --discard"),
    );
  });
}
