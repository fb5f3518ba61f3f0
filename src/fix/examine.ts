// Turns what the caller knows of an environment, such as its state and its last Terraform plan, into the facts that the
// passes of `fix` read.
import { realpath } from "node:fs/promises";
import { analyseState } from "../analysis/analyse-state.js";
import type { Inputs } from "../analysis/analysis.js";
import { findDecision } from "../analysis/find-decision.js";
import type { Progress } from "../base/progress.js";
import { type EditableConfiguration, readEditableConfiguration } from "../editable/editable-configuration.js";
import type { UnitWithGenerateBlocks } from "../editable/generated-blocks.js";
import type { EnvironmentFacts } from "../fix-inputs/environment-facts.js";
import { type Acceptance, joinAnswers, type SomeAnswers } from "../settings/settings.js";
import type { Address, Step } from "../state/address.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { verifyPlan } from "../verify/verify-plan.js";

/** An environment, such as `prod`, that uses the configuration or some of its child modules. */
export interface Subject {
  readonly name: string;
  /** The folder of the environment's root module. Without it, that is the root module that `fix` edits. */
  readonly root?: string | undefined;
  /** This is set only if the environment is a Terragrunt unit. */
  readonly generating?: UnitWithGenerateBlocks | undefined;
  readonly state: State | undefined;
  readonly plan?: Plan | undefined;
  /** What `verify` said of each change in the plan. Without it, the plan is judged here, with no dry run. */
  readonly judged?: Verification["changes"] | undefined;
  readonly decisions: Inputs["decisions"];
  /** What tfmend.yaml has under `accept`. */
  readonly accepted: readonly Acceptance[];
  /** What tfmend.yaml has under `hold`, `keepLive` and `omit`. */
  readonly answers?: SomeAnswers | undefined;
}

/** Returns the names of the list arguments that tf-migrate can turn into invalid HCL, such as `policies`. */
export function breakableListsOf({ playbook }: Inputs): string[] {
  return Object.values(playbook.pack.logic.inline).flatMap((logic) => logic.own?.attribute ?? []);
}

/** Analyses an environment's state against its own root module, and judges its plan. */
export async function analyseEnvironment(
  environment: Subject,
  editedConfiguration: EditableConfiguration,
  inputs: Inputs,
  progress?: Progress,
): Promise<EnvironmentFacts> {
  const { name, root, state, plan, decisions, accepted } = environment;
  const hasOtherRootModule = root !== undefined && (await realpath(root)) !== editedConfiguration.root.folder.path;
  const configuration = hasOtherRootModule
    ? await readEditableConfiguration(root, breakableListsOf(inputs))
    : editedConfiguration;
  const analysis =
    state &&
    (await analyseState(state, { ...inputs, decisions, configuration: configuration.toConfiguration() }, progress));

  const facts: EnvironmentFacts = {
    name,
    state,
    cases: analysis?.verdicts.map((verdict) => verdict.case) ?? [],
    decisions,
    accepted,
    answers: joinAnswers(environment.answers ?? {}),
    changes: plan?.changes ?? [],
    assessed: environment.judged ?? assessPlan(environment, inputs),
    hasOtherRootModule,
  };
  if (!hasOtherRootModule) return facts;

  // Another root module's addresses must not match the blocks of this root module. So they get a prefix that no real
  // module call can have, such as `module.@prod`. With it, they lead only to the child modules that both call.
  const prefix = { name: `@${name}` };
  editedConfiguration.addOtherRootModule(prefix, configuration);
  return withModulePrefix(facts, prefix);
}

function assessPlan(environment: Subject, { playbook, provider }: Inputs): Verification["changes"] {
  const { plan, state, decisions, accepted, answers } = environment;
  if (!plan) return [];
  const verification = verifyPlan(plan, {
    original: state,
    playbook,
    decided: ({ address }) => findDecision(decisions, address)?.action,
    accepted,
    held: answers?.hold,
    evidence: { schemaOf: (type) => provider.schema(type), trials: undefined, basisReason: "" },
  });
  return verification.changes;
}

/** Puts a module call before the address of each instance, destination and planned change. */
function withModulePrefix(facts: EnvironmentFacts, prefix: Step): EnvironmentFacts {
  const addPrefix = <Item extends { address: Address }>(item: Item): Item => ({
    ...item,
    address: { ...item.address, module: [prefix, ...item.address.module] },
  });
  const cases = facts.cases.map((instanceCase) => ({
    ...instanceCase,
    instance: addPrefix(instanceCase.instance),
    destinations: instanceCase.destinations.map(addPrefix),
    // Its files and lines are relative to the other root module.
    configured: undefined,
  }));
  return { ...facts, cases, changes: facts.changes.map(addPrefix) };
}
