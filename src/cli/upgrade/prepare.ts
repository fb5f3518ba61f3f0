// The preflight, and the pull.
import { count } from "../../base/text/words.js";
import { examine } from "../../doctor/examine.js";
import { pull } from "../../steps/pull.js";
import { askToDiscard, askYes } from "../prompts.js";
import { doctorText } from "../report/doctor-text.js";
import { reportPulled } from "../report/step-reports.js";
import { isInteractive, print } from "../terminal.js";
import { toDecide } from "./decide.js";
import { offerFix } from "./offer-fix.js";
import { type Stop, thenResume, type Walk, withChoices } from "./walk.js";

export async function takeDoctor(walk: Walk): Promise<Stop> {
  const { session, options } = walk;
  const workspace = await session.look();
  const checks = await examine(workspace, workspace.environment);
  const notable = checks.filter(({ status }) => status === "problem" || status === "warning");
  if (notable.length) print(doctorText(notable));
  print(`${count(checks.filter(({ status }) => status === "ok").length, "check")} passed.`);

  // Terraform reads no state in a folder that `init` rejects, so the edits that need none come first.
  const isRejected = ["state", "validate"].every((failed) => notable.some(({ name }) => name === failed));
  const outcome = isRejected ? (await offerFix(walk)).outcome : "nothing";
  if (outcome === "undecided") return toDecide(walk);
  if (outcome === "declined")
    return thenResume(options, "read the diff, and run", withChoices(["fix", "--write"], options), "terraform init");
  if (outcome === "written") return thenResume(options, "initialise the folder, and go on:", "terraform init");

  // A converted configuration is seldom valid before `fix`, and `plan` fails if it is not valid after.
  const problems = notable.filter(({ status, name }) => status === "problem" && name !== "validate");
  if (problems.length === 0) return undefined;
  const amount = count(problems.length, "problem");
  if (isInteractive() && (await askYes(`Go on in spite of ${amount}?`))) return undefined;
  return thenResume(options, `mend the ${amount}, and run`);
}

export function takePull({ session, options }: Walk): Promise<Stop> {
  return session.locked("pull", async (workspace) => {
    const pulled = await pull(workspace, askToDiscard);
    reportPulled(workspace, pulled);
    if (pulled.kind !== "refused") return undefined;
    return thenResume(
      options,
      `to discard ${pulled.atStake} and start again, run`,
      workspace.command("pull --discard"),
    );
  });
}
