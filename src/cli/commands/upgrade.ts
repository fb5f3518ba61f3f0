import { listed } from "../../base/text/words.js";
import { UserError } from "../../base/user-error.js";
import { type NextStep, nextStep, type StepName } from "../../flow/next-step.js";
import { describeEnvironment, environmentNames } from "../../settings/environment.js";
import { lookAtBackend } from "../../steps/watch-backend.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { UpgradeOptions } from "../options.js";
import { heading } from "../report/text-parts.js";
import { wrap } from "../terminal/layout.js";
import { paint, print, printNext } from "../terminal/output.js";
import { CancelledError } from "../terminal/prompts.js";
import { takeAnalyse, takeFix } from "../upgrade/convert.js";
import { takeDoctor, takePull } from "../upgrade/prepare.js";
import { takeApprove, takePlan, takePush, takeRun, takeVerify } from "../upgrade/repair.js";
import { reviewHolds } from "../upgrade/review-holds.js";
import { offerSettingsFile, openSessionOrAsk } from "../upgrade/set-up.js";
import {
  commandWithFlags,
  formatStopMessage,
  type StopMessage,
  type UpgradeContext,
} from "../upgrade/upgrade-context.js";

const PARTS = {
  doctor: { take: takeDoctor, purpose: "check Terraform, the provider, the repository and the token" },
  pull: { take: takePull, purpose: "copy the state from the backend" },
  analyse: { take: takeAnalyse, purpose: "ask what the new provider does with every entry" },
  fix: { take: takeFix, purpose: "convert the configuration, or mend what a conversion left wrong" },
  plan: { take: takePlan, purpose: "write the repair, and rehearse it on a scratch copy" },
  approve: { take: takeApprove, purpose: "read the repair, and approve it" },
  run: { take: takeRun, purpose: "run the approved scripts on the local copy" },
  verify: { take: takeVerify, purpose: "check that the first apply changes nothing" },
  push: { take: takePush, purpose: "write the repaired state to the backend" },
};

type Part = keyof typeof PARTS;

/** A person is shown what they decide on: the preflight before a first pull, and the findings and edits before a plan. */
function partsOf(step: Exclude<StepName, "reset">, { stage }: NextStep): [Part, ...Part[]] {
  if (step === "fix" || step === "plan") return ["analyse", "fix", "plan"];
  return stage.name === "not pulled" || stage.name === "rolled back" ? ["doctor", "pull"] : [step];
}

/** Takes the flow's next step, again and again, until that is the user's apply or something stops it. */
export async function upgrade(given: UpgradeOptions): Promise<ExitCode> {
  const unsettled = await offerSettingsFile(given);
  if (unsettled !== undefined) return end(unsettled, Exit.needsUser);
  const session = await openSessionOrAsk(given);
  const context = { session, options: { ...given, env: session.env } };
  const due = async (): Promise<NextStep> => nextStep(await session.look());

  if ((await due()).stage.name === "pushed") return confirmApply(context);
  await session.locked("upgrade", lookAtBackend);
  for (let isFirst = true; ; isFirst = false) {
    const next = await due();
    if (next.step === undefined || next.step === "reset") return finish(context);
    if (next.stage.name === "pushed") return end(afterPush(next, context), Exit.fine);
    const parts = partsOf(next.step, next);
    if (isFirst) await announce(parts[0], next, context);
    if (next.waitsFor !== undefined) {
      if (!isFirst) print("", wrap(next.reason));
      return end(formatStopMessage(context.options, `${next.waitsFor} Then, back here, run`), Exit.needsUser);
    }
    for (const part of parts) {
      const stop = await take(part, context);
      if (stop !== undefined) return end(stop, Exit.needsUser);
    }
  }
}

async function announce(first: Part, { reason }: NextStep, { session }: UpgradeContext): Promise<void> {
  const { name } = (await session.look()).environment;
  const from = first === "doctor" ? "" : `, going on from ${first}`;
  print(paint.bold(wrap(`Upgrading ${name}${from}. Nothing is applied, and Ctrl-C loses nothing.`)));
  if (from) print(wrap(reason));
}

async function take(part: Part, context: UpgradeContext): Promise<StopMessage> {
  const names = Object.keys(PARTS);
  print("", heading(`[${names.indexOf(part) + 1}/${names.length}]`, paint.cyan, `${part}: ${PARTS[part].purpose}`));
  try {
    return await PARTS[part].take(context);
  } catch (error) {
    if (!(error instanceof CancelledError)) throw error;
    const help = `\`${commandWithFlags(["upgrade"], context.options)}\` goes on from here.`;
    throw new UserError(error.code, `Stopped at ${part}. ${error.why}`, { help });
  }
}

function end(next: string, exitCode: ExitCode): ExitCode {
  printNext(next);
  return exitCode;
}

function afterPush({ first }: NextStep, { options }: UpgradeContext): string {
  return formatStopMessage(
    options,
    `${first?.task ?? "apply"}, and have tfmend check the result:`,
    ...(first?.commands ?? []),
  );
}

/** After the push, the real backend is planned, which shows whether the apply has been made. */
async function confirmApply(context: UpgradeContext): Promise<ExitCode> {
  const stop = await takeVerify(context);
  if (stop !== undefined) return end(stop, Exit.needsUser);
  const next = await nextStep(await context.session.look());
  return next.stage.name === "done" ? finish(context) : end(afterPush(next, context), Exit.needsUser);
}

async function finish(context: UpgradeContext): Promise<ExitCode> {
  await reviewHolds(context);
  const workspace = await context.session.look();
  const { settings, environment } = workspace;
  const following = environmentNames(settings).filter(
    (name) => describeEnvironment(settings, name).after === environment.name,
  );
  const tidy = `\`${workspace.command("reset")}\` deletes the local copies.`;
  print("", paint.green(wrap(`${environment.name} is upgraded, applied and clean.`)));
  if (following.length === 0) return end(tidy, Exit.fine);
  return end(`${tidy} Then switch to ${listed(following, "or")}, and run \`tfmend upgrade\` there.`, Exit.fine);
}
