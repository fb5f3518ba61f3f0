import type { Inputs } from "../analysis/analysis.js";
import { groupBy } from "../base/group-by.js";
import { leaves, valueAt } from "../base/json.js";
import { remember } from "../base/remember.js";
import { Conversions } from "../convert/conversions.js";
import type { EditableBlock } from "../editable/source-file.js";
import { type EditableConfiguration, EditableModule } from "../editable/sources.js";
import { type Playbook, successorsOf } from "../playbook/playbook.js";
import { hiddenPaths, hiddenTexts } from "../playbook/secrets.js";
import type { TypeSchema } from "../provider/schema.js";
import type { InstanceCase } from "../rules/case.js";
import type { Acceptance, Answers } from "../settings/settings.js";
import { type Address, blockOf, formatAddress, impliedProvider, namesFor, parseAddress } from "../state/address.js";
import { type Instance, providerType, type State } from "../state/state.js";
import type { Change } from "../terraform-plan/plan.js";
import type { Detail, Verification } from "../verify/verification.js";
import type { Previous } from "./mend/previous-configuration.js";

/** What is known of one of the environments that share the configuration. */
export interface Environment {
  readonly name: string;
  readonly state: State | undefined;
  readonly cases: readonly InstanceCase[];
  readonly decisions: Inputs["decisions"];
  readonly accepted: readonly Acceptance[];
  readonly answers: Answers;
  /** Those of its plan, and what `verify` makes of them. Both are empty without a plan. */
  readonly changes: readonly Change[];
  readonly judged: Verification["changes"];
  /** It has a root module of its own, and counts only for the child modules that it shares. */
  readonly isGuest: boolean;
}

/** One of the objects that a `resource` block stands for. */
export interface Sample {
  readonly environment: Environment;
  /** Its address after the upgrade. */
  readonly address: Address;
  readonly label: string;
  readonly instance: Instance | undefined;
  readonly change: Change | undefined;
}

/** An edit that is the user's to make. */
export interface Leftover {
  /** A block, or in words where there is none. */
  readonly place: EditableBlock | string;
  /** Text on the line of the block that is meant. */
  readonly near?: string | undefined;
  readonly problem: string;
  readonly hcl?: string | undefined;
}

/** What every step of a fix reads and edits. */
export class Job {
  readonly playbook: Playbook;
  readonly secrets: readonly string[];
  readonly leftovers: Leftover[] = [];
  readonly warnings = new Set<string>();
  /** What the user should know of a block, though nothing is left to do. */
  readonly notes: { readonly piece: EditableBlock; readonly note: string }[] = [];
  /** The blocks that the new release does not take, and that no edit of tfmend's mends. */
  readonly refused: { readonly piece: EditableBlock; readonly problem: string }[] = [];
  readonly conversions: Conversions;
  /** It knows no block until the old configuration has been read. */
  previous: Previous = () => undefined;
  private readonly casesByBlock: ReadonlyMap<EditableBlock | undefined, InstanceCase[]>;

  constructor(
    readonly sources: EditableConfiguration,
    readonly inputs: Inputs,
    readonly environments: readonly Environment[],
    /** Whether there are more environments, whose states are not at hand. */
    readonly isPartial: boolean,
  ) {
    this.playbook = inputs.playbook;
    this.conversions = new Conversions(sources, inputs.playbook);
    this.casesByBlock = groupBy(this.cases, (instanceCase) => this.declaring(instanceCase));
    this.secrets = [...new Set(environments.flatMap((environment) => secretsOf(environment, this.playbook)))];
  }

  /** An entry that is to be forgotten goes nowhere, and its block may have been converted before that was decided. */
  private declaring({ instance, configured, decision, typePlaybook }: InstanceCase): EditableBlock | undefined {
    const { address, attributes } = instance;
    const successors = decision?.action === "forget" ? successorsOf(typePlaybook, attributes) : [];
    const places = [address, configured?.movedTo, ...successors.map(({ type }) => ({ ...address, type }))];
    return places.map((place) => place && this.sources.resourceAt(place)).find(Boolean);
  }

  /** Whether the user has decided to stop managing every object of a block, in every environment. */
  isForgottenEverywhere(piece: EditableBlock): boolean {
    const cases = this.casesOf(piece);
    const isDecided = ({ decision }: InstanceCase): boolean => decision?.action === "forget";
    // A decision for the whole block, outside any one environment, holds for those whose states are not at hand too.
    const isForAll = ({ instance }: InstanceCase): boolean =>
      this.inputs.decisions[formatAddress(blockOf(instance.address))]?.action === "forget";
    return cases.length > 0 && cases.every(isDecided) && (!this.isPartial || cases.every(isForAll));
  }

  get cases(): InstanceCase[] {
    return this.environments.flatMap(({ cases }) => cases);
  }

  /** The entries that a block declared when it was read. */
  casesOf(piece: EditableBlock): readonly InstanceCase[] {
    return this.casesByBlock.get(piece) ?? [];
  }

  /** The same for a block that may be a data source. */
  storedInstancesOf(module: EditableModule, { mode, type, name }: Pick<Address, "mode" | "type" | "name">): Instance[] {
    const isOwn = ({ address }: Instance): boolean =>
      address.mode === mode &&
      address.type === type &&
      address.name === name &&
      this.sources.moduleAt(address.module) === module;
    return this.environments.flatMap(({ state, isGuest }) => (isGuest ? [] : (state?.instances.filter(isOwn) ?? [])));
  }

  leave(leftover: Leftover): void {
    this.leftovers.push(leftover);
  }

  schemaOf(type: string): TypeSchema | undefined {
    return this.inputs.provider.schema(type);
  }

  isOurs(type: string): boolean {
    return impliedProvider(type) === providerType(this.playbook.pack.source);
  }

  /** Whether the target release lacks a type of this provider. The provider's own name, as in `provider = NAME.ALIAS`, is no type. */
  isLost(type: string): boolean {
    return this.isOurs(type) && type.includes("_") && !this.schemaOf(type);
  }

  /** Whether the release before the upgrade wrote an entry. */
  isOld(instance: Instance | undefined): instance is Instance {
    const { releases } = this.playbook.pack;
    return instance !== undefined && releases?.isFromPrevious(instance, this.schemaOf(instance.type)) === true;
  }

  /** The objects of all environments and module instances, by the block that declares them. */
  samples(): Map<EditableBlock, Sample[]> {
    const byBlock = groupBy(this.environments.flatMap(samplesOf), ({ address }) => this.sources.resourceAt(address));
    return new Map([...byBlock].flatMap(([piece, samples]) => (piece ? [[piece, samples]] : [])));
  }

  /** A sample for a message. */
  nameOf({ label, environment }: Sample): string {
    return this.environments.length > 1 ? `${label} in ${environment.name}` : label;
  }
}

/** Whether tfmend.yaml accepts a change to this attribute. */
export function isAccepted({ address, label, environment }: Sample, attribute: string): boolean {
  const names = namesFor(parseAddress(label) ?? address);
  return environment.accepted.some((entry) => entry.change === attribute && names.includes(entry.address));
}

/** What `verify` has said of an object. */
export function detailsOf({ environment, label }: Sample): readonly Detail[] {
  return detailsByLabel(environment).get(label) ?? [];
}

const detailsByLabel = remember(
  ({ judged }: Environment) => new Map(judged.map(({ address, details }) => [address, details])),
);

export function samplesOf(environment: Environment): Sample[] {
  const living = environment.changes.filter(
    ({ action, isDeposed }) => !isDeposed && ["no-op", "update", "replace"].includes(action),
  );
  const planned = new Map(living.map((change) => [change.label, change]));
  const stored = environment.cases.flatMap(({ instance, destinations }) =>
    destinations.slice(0, 1).map(({ address, label }) => ({ address, label, instance })),
  );
  const labels = new Set(stored.map(({ label }) => label));
  const others = living
    .filter(({ label }) => !labels.has(label))
    .map(({ address, label }) => ({ address, label, instance: undefined }));
  return [...stored, ...others].map((one) => ({ ...one, environment, change: planned.get(one.label) }));
}

function secretsOf({ state, cases, changes }: Environment, playbook: Playbook): string[] {
  const bySchema = cases.flatMap(({ instance, secrets }) => secrets.map((path) => valueAt(instance.attributes, path)));
  const planned = changes.flatMap(({ address, before, after, sensitive }) =>
    [before, after].flatMap((attributes) =>
      hiddenPaths(playbook.forType(address.type), { attributes, sensitivePaths: sensitive }).map((path) =>
        valueAt(attributes, path),
      ),
    ),
  );
  const texts = [...bySchema, ...planned].flatMap((value) => leaves(value)).map(({ value }) => value);
  return [...hiddenTexts(state?.instances ?? [], playbook), ...texts.filter((text) => typeof text === "string")].filter(
    Boolean,
  );
}
