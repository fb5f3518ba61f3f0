import { realpath } from "node:fs/promises";
import { analyseState } from "../analysis/analyse-state.js";
import type { Inputs } from "../analysis/analysis.js";
import { findDecision } from "../analysis/find-decision.js";
import type { Progress } from "../base/progress.js";
import { type EditableConfiguration, readEditableConfiguration } from "../editable/editable-configuration.js";
import type { Generating } from "../editable/generated-blocks.js";
import type { EnvironmentFacts } from "../fix-inputs/environment-facts.js";
import { type Acceptance, joinAnswers, type SomeAnswers } from "../settings/settings.js";
import type { Address } from "../state/address.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { verifyPlan } from "../verify/verify-plan.js";

/** One of the environments that run the configuration, or some of its modules. */
export interface Subject {
  readonly name: string;
  /** Its root module, where that may be another than the one to mend. */
  readonly root?: string | undefined;
  /** For a Terragrunt unit. */
  readonly generating?: Generating | undefined;
  readonly state: State | undefined;
  readonly plan?: Plan | undefined;
  /** What `verify` made of the plan. Without it, the plan alone is judged. */
  readonly judged?: Verification["changes"] | undefined;
  readonly decisions: Inputs["decisions"];
  readonly accepted: readonly Acceptance[];
  /** What tfmend.yaml has under `hold`, `keepLive` and `omit`. */
  readonly answers?: SomeAnswers | undefined;
}

/** The arguments that the converter is known to break. */
export function brokenLists({ playbook }: Inputs): string[] {
  return Object.values(playbook.pack.logic.inline).flatMap(({ own }) => own?.attribute ?? []);
}

/** Analyses an environment's state, and judges its plan. */
export async function examine(
  subject: Subject,
  configuration: EditableConfiguration,
  inputs: Inputs,
  progress?: Progress,
): Promise<EnvironmentFacts> {
  const { name, root, state, plan, decisions, accepted } = subject;
  const hasOtherRootModule = root !== undefined && (await realpath(root)) !== configuration.root.folder.path;
  const own = hasOtherRootModule ? await readEditableConfiguration(root, brokenLists(inputs)) : configuration;
  const analysis =
    state && (await analyseState(state, { ...inputs, decisions, configuration: own.toConfiguration() }, progress));
  const judged = subject.judged ?? (plan ? judge(plan, subject, inputs).changes : []);
  const cases = analysis?.verdicts.map((verdict) => verdict.case) ?? [];
  const answers = joinAnswers(subject.answers ?? {});
  const environment = {
    name,
    state,
    cases,
    decisions,
    accepted,
    answers,
    changes: plan?.changes ?? [],
    assessed: judged,
    hasOtherRootModule,
  };
  return hasOtherRootModule ? asGuest(environment, own, configuration) : environment;
}

function judge(
  plan: Plan,
  { state, decisions, accepted, answers }: Subject,
  { playbook, provider }: Inputs,
): Verification {
  return verifyPlan(plan, {
    original: state,
    playbook,
    decided: ({ address }) => findDecision(decisions, address)?.action,
    accepted,
    held: answers?.hold,
    evidence: { schemaOf: (type) => provider.schema(type), trials: undefined, basisReason: "" },
  });
}

/**
 * Files another root module's objects under a call that no configuration can have, which leads to the shared modules.
 */
function asGuest(
  environment: EnvironmentFacts,
  own: EditableConfiguration,
  host: EditableConfiguration,
): EnvironmentFacts {
  const call = { name: `@${environment.name}` };
  host.admit(call, own);
  const filed = <Thing extends { address: Address }>(thing: Thing): Thing => ({
    ...thing,
    address: { ...thing.address, module: [call, ...thing.address.module] },
  });
  const cases = environment.cases.map((instanceCase) => ({
    ...instanceCase,
    instance: filed(instanceCase.instance),
    destinations: instanceCase.destinations.map(filed),
    configured: undefined,
  }));
  return { ...environment, cases, changes: environment.changes.map(filed) };
}
