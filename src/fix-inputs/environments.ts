// One block serves every environment, so an edit by `tfmend fix` must be right for them all. This file lets a pass look
// up all the instances of a block, such as `cloudflare_record.www` in both `test` and `prod`. A case is all that the
// analysis knows of one instance in a state.
import type { AnalysisInputs } from "../analysis/analysis.js";
import { groupBy } from "../base/group-by.js";
import type { EditableBlock } from "../editable/editable-block.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { EditableModule } from "../editable/editable-module.js";
import { type Playbook, successorsOf } from "../playbook/playbook.js";
import type { InstanceCase } from "../rules/case.js";
import { type Address, blockAddressOf, formatAddress } from "../state/address.js";
import type { Instance } from "../state/state.js";
import { type BlockInstance, blockInstancesOf } from "./block-instance.js";
import type { EnvironmentFacts } from "./environment-facts.js";
import { secretsOf } from "./secrets.js";

export interface EnvironmentsOptions {
  readonly all: readonly EnvironmentFacts[];
  /** Whether tfmend.yaml has more environments, whose states have not been pulled. */
  readonly areSomeMissing: boolean;
  /** The decisions in tfmend.yaml that are outside any one environment. */
  readonly sharedDecisions: AnalysisInputs["decisions"];
  /** The playbooks, which say which attributes are secrets. */
  readonly playbook: Playbook;
}

/** The states and plans of all environments, looked up by the blocks of a configuration. No pass changes them. */
export class Environments {
  readonly all: readonly EnvironmentFacts[];
  readonly areSomeMissing: boolean;
  readonly sharedDecisions: AnalysisInputs["decisions"];
  /** The case of every instance, in all environments. */
  readonly cases: readonly InstanceCase[];
  /** Every secret string in the states and plans. `fix` must not write or print any of them. */
  readonly secrets: readonly string[];
  private readonly casesByBlock: ReadonlyMap<EditableBlock | undefined, InstanceCase[]>;

  /**
   * Call this before any edit, because it pairs state entries with blocks by the addresses that the blocks have now.
   */
  constructor(
    private readonly configuration: EditableConfiguration,
    private readonly options: EnvironmentsOptions,
  ) {
    this.all = options.all;
    this.areSomeMissing = options.areSomeMissing;
    this.sharedDecisions = options.sharedDecisions;
    this.cases = this.all.flatMap(({ cases }) => cases);
    this.secrets = [...new Set(this.all.flatMap((environment) => secretsOf(environment, options.playbook)))];
    this.casesByBlock = groupBy(this.cases, (instanceCase) => this.findBlock(instanceCase));
  }

  /** Returns the same environments, looked up by the blocks of a copy of the configuration. */
  forCopy(copy: EditableConfiguration): Environments {
    return new Environments(copy, this.options);
  }

  /** Returns the cases of the state entries that a block declared before any edit. */
  casesOf(block: EditableBlock): readonly InstanceCase[] {
    return this.casesByBlock.get(block) ?? [];
  }

  /** Returns the state entries of a resource or a data source, in all environments of this root module. */
  stateEntriesOf(module: EditableModule, { mode, type, name }: Pick<Address, "mode" | "type" | "name">): Instance[] {
    const isOfBlock = ({ address }: Instance): boolean =>
      address.mode === mode &&
      address.type === type &&
      address.name === name &&
      this.configuration.moduleAt(address.module) === module;
    return this.ofThisRootModule.flatMap(({ state }) => state?.instances.filter(isOfBlock) ?? []);
  }

  /** The environments that run the root module which is being edited. */
  get ofThisRootModule(): EnvironmentFacts[] {
    return this.all.filter(({ hasOtherRootModule }) => !hasOtherRootModule);
  }

  /** Returns the instances of each block, by the addresses that the blocks have after the edits so far. */
  instancesByBlock(): Map<EditableBlock, BlockInstance[]> {
    const instances = this.all.flatMap(blockInstancesOf);
    const byBlock = new Map<EditableBlock, BlockInstance[]>();
    for (const [block, group] of groupBy(instances, ({ address }) => this.configuration.resourceAt(address))) {
      if (block) byBlock.set(block, group);
    }
    return byBlock;
  }

  /** Whether the user has decided to stop managing every instance of a block, in every environment. */
  isForgottenEverywhere(block: EditableBlock): boolean {
    const cases = this.casesOf(block);
    if (cases.length === 0) return false;
    if (!cases.every(({ decision }) => decision?.action === "forget")) return false;
    if (!this.areSomeMissing) return true;
    // Only a shared decision for the whole block also covers the environments that have not been pulled.
    const isForgottenByBlock = ({ instance }: InstanceCase): boolean =>
      this.sharedDecisions[formatAddress(blockAddressOf(instance.address))]?.action === "forget";
    return cases.every(isForgottenByBlock);
  }

  /**
   * Names an instance in a message: `cloudflare_zone.main in prod`, or just the address if there is one environment.
   */
  describe({ label, environment }: BlockInstance): string {
    return this.all.length > 1 ? `${label} in ${environment.name}` : label;
  }

  /**
   * Finds the block of a state entry: at the entry's own address, or else at the address that the user's `moved` blocks
   * take it to (`configured.movedTo`).
   */
  private findBlock({ instance, configured, decision, typePlaybook }: InstanceCase): EditableBlock | undefined {
    const { address, attributes } = instance;
    // A forgotten entry has no `moved` block, but an earlier run may already have given its block the new type.
    const successors = decision?.action === "forget" ? successorsOf(typePlaybook, attributes) : [];
    const candidates = [address, configured?.movedTo, ...successors.map(({ type }) => ({ ...address, type }))];
    return candidates.map((candidate) => candidate && this.configuration.resourceAt(candidate)).find(Boolean);
  }
}
