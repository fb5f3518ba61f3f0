// Before `tfmend fix` edits anything, it analyses each environment's state and judges its last Terraform plan. The
// passes read the result. It says, for example, that in `prod` the entry `cloudflare_record.www` goes to
// `cloudflare_dns_record.www`, and that the plan would change its `ttl`.
import { realpath } from "node:fs/promises";
import { analyseState } from "../analysis/analyse-state.js";
import type { AnalysisInputs } from "../analysis/analysis.js";
import { findDecision } from "../analysis/find-decision.js";
import type { Progress } from "../base/progress.js";
import { type EditableConfiguration, readEditableConfiguration } from "../editable/editable-configuration.js";
import type { UnitWithGenerateBlocks } from "../editable/generated-blocks.js";
import type { EnvironmentFacts } from "../fix-inputs/environment-facts.js";
import { type Acceptance, joinAnswers, type PartialAnswers } from "../settings/settings.js";
import type { Address, ModuleStep } from "../state/address.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { verifyPlan } from "../verify/verify-plan.js";

/** An environment, such as `prod`, that uses the configuration or some of its child modules. */
export interface EnvironmentToFix {
  readonly name: string;
  /** The folder of the environment's root module. The default is the root module that `fix` edits. */
  readonly root?: string | undefined;
  /** This is set only if the environment is a Terragrunt unit. */
  readonly terragruntUnit?: UnitWithGenerateBlocks | undefined;
  readonly state: State | undefined;
  /** The environment's last Terraform plan. */
  readonly plan?: Plan | undefined;
  /** What `verify` said of each change in the plan. Without it, the plan is judged here, with no dry run. */
  readonly assessedChanges?: Verification["changes"] | undefined;
  /** What tfmend.yaml has under `decisions`, by address. */
  readonly decisions: AnalysisInputs["decisions"];
  /** What tfmend.yaml has under `accept`. */
  readonly accepted: readonly Acceptance[];
  /** What tfmend.yaml has under `hold`, `keepLive` and `omit`. */
  readonly answers?: PartialAnswers | undefined;
}

/** Returns the names of the list arguments that tf-migrate can turn into invalid HCL, such as `policies`. */
export function breakableListsOf({ playbook }: AnalysisInputs): string[] {
  return Object.values(playbook.pack.logic.inline).flatMap((logic) => logic.listedByParent?.attribute ?? []);
}

/** Analyses an environment's state against its own root module, and judges its plan. */
export async function analyseEnvironment(
  environment: EnvironmentToFix,
  editedConfiguration: EditableConfiguration,
  inputs: AnalysisInputs,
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
    // A case is all that the analysis knows of one instance.
    cases: analysis?.results.map((result) => result.case) ?? [],
    decisions,
    accepted,
    answers: joinAnswers(environment.answers ?? {}),
    changes: plan?.changes ?? [],
    assessed: environment.assessedChanges ?? assessPlan(environment, inputs),
    hasOtherRootModule,
  };
  if (!hasOtherRootModule) return facts;

  // Another root module's addresses must not match the blocks of this root module. So they get a prefix that no real
  // module call can have, such as `module.@prod`. With it, they lead only to the child modules that both call.
  const prefix = { name: `@${name}` };
  editedConfiguration.addOtherRootModule(prefix, configuration);
  return withModulePrefix(facts, prefix);
}

/** Judges the plan as `verify` does, but without a dry run. Only the changes are used, so `basisReason` stays empty. */
function assessPlan(environment: EnvironmentToFix, { playbook, provider }: AnalysisInputs): Verification["changes"] {
  const { plan, state, decisions, accepted, answers } = environment;
  if (!plan) return [];
  const verification = verifyPlan(plan, {
    original: state,
    playbook,
    decided: ({ address }) => findDecision(decisions, address)?.action,
    accepted,
    held: answers?.hold,
    evidence: { schemaOf: (type) => provider.schema(type), dryRuns: undefined, basisReason: "" },
  });
  return verification.changes;
}

/**
 * Puts a module call before the address of each instance, destination and planned change. Their labels stay as they
 * are.
 */
function withModulePrefix(facts: EnvironmentFacts, prefix: ModuleStep): EnvironmentFacts {
  const addPrefix = <Item extends { address: Address }>(item: Item): Item => ({
    ...item,
    address: { ...item.address, module: [prefix, ...item.address.module] },
  });
  const cases = facts.cases.map((instanceCase) => ({
    ...instanceCase,
    instance: addPrefix(instanceCase.instance),
    destinations: instanceCase.destinations.map(addPrefix),
    // This has what the other root module's files say of the instance. Its places and addresses are not valid here.
    configured: undefined,
  }));
  return { ...facts, cases, changes: facts.changes.map(addPrefix) };
}
