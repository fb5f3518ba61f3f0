import { count } from "../base/text/words.js";
import { openCatalog } from "../provider/open-catalog.js";
import { reaches } from "../provider/versions.js";
import { type Action, needsMovedBlock } from "../rules/case.js";
import { oldRelease } from "../rules/old-release.js";
import type { Instance, State } from "../state/state.js";
import { whyCannotMove, writerOf } from "../terraform/cli-release.js";
import type { Inputs, Verdict } from "./analysis.js";

const SURGERY: readonly Action[] = ["patch", "reimport", "manual"];

/** What holds for a state as a whole. `reanalyse` gives the verdicts on some instances under other inputs. */
export async function stateWarnings(
  state: State,
  verdicts: readonly Verdict[],
  inputs: Inputs,
  reanalyse: (instances: readonly Instance[], inputs: Inputs) => Promise<Verdict[]>,
): Promise<string[]> {
  const warnings = [
    await betterRelease(verdicts, inputs, reanalyse),
    movesWillFail(state, verdicts, inputs),
    oldEntries(verdicts, inputs),
  ];
  return warnings.filter((warning) => warning !== undefined);
}

async function betterRelease(
  verdicts: readonly Verdict[],
  inputs: Inputs,
  reanalyse: (instances: readonly Instance[], inputs: Inputs) => Promise<Verdict[]>,
): Promise<string | undefined> {
  const { releases } = inputs.playbook.pack;
  if (!releases || inputs.strategy !== "least" || reaches(inputs.target, releases.newest)) return undefined;
  const troubled = verdicts.filter(({ action, case: { decision } }) => SURGERY.includes(action) && !decision);
  const there = { ...inputs, target: releases.newest, provider: openCatalog(releases, releases.newest) };
  const again = await reanalyse(
    troubled.map((verdict) => verdict.case.instance),
    there,
  );
  const spared = again.filter(({ action }) => !SURGERY.includes(action)).length;
  if (spared === 0) return undefined;
  return `Provider ${releases.newest} needs no surgery for ${count(spared, "entry", "entries")} that ${inputs.target} cannot take. If you can, go there instead: --to ${releases.newest}.`;
}

function movesWillFail(state: State, verdicts: readonly Verdict[], { cli }: Inputs): string | undefined {
  const release = cli ?? writerOf(state);
  const why = release && whyCannotMove(release);
  if (!why || !verdicts.some((verdict) => needsMovedBlock(verdict.case))) return undefined;
  const origin = cli ? "" : ", and it last wrote this state";
  return `${why}${origin}. With it, the \`moved\` blocks will not work: plan with --strategy convert.`;
}

function oldEntries(verdicts: readonly Verdict[], { playbook }: Inputs): string | undefined {
  const findings = verdicts.flatMap((verdict) => verdict.findings.filter(({ rule }) => rule === oldRelease.id));
  const [first] = findings;
  if (!first) return undefined;
  return `${count(findings.length, "entry predates", "entries predate")} provider ${playbook.pack.releases?.previous ?? ""}. ${first.help}`;
}
