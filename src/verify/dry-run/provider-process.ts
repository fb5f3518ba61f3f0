// Dry-runs one change of a Terraform plan: a real provider process applies it against a recorder, the local server that
// takes the API's place. For an update of a DNS record, the result has the PUT that the provider sent, the state after
// the apply, and what the next refresh and the next plan would make of that state.
import type { JsonObject } from "../../base/json.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { ConfiguredProvider, PlannedChange, ProviderCallResult } from "../../provider/open-configured-provider.js";
import type { Change } from "../../terraform-plan/plan.js";
import { toPlannedChange } from "../../type-facts/planned-change.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { mayHaveLiveObject } from "./existing-object.js";
import type { RecordedWrite, Recorder, Recording, RecordingOptions } from "./recorder.js";

/** What the provider did with one planned change in a dry run. `Recording` adds the writes that it sent. */
export interface ChangeDryRun extends Recording {
  /** How the apply ended. */
  readonly applied: ProviderCallResult;
  /** The state after the refresh that follows the apply, if both succeeded. */
  readonly refreshed?: JsonObject | undefined;
  /** How the plan after that refresh ended. If the refresh itself failed, this is its failure. */
  readonly nextPlan?: ProviderCallResult | undefined;
}

/** One provider process with a recorder of its own, so that every request is known to belong to one change. */
export class ProviderProcess {
  constructor(
    private readonly applier: ConfiguredProvider,
    private readonly recorder: Recorder,
    private readonly playbook: Playbook,
  ) {}

  /**
   * Ends the process, and the next call starts a new one. That discards the provider's cached JSON encoders, which some
   * updates corrupt, so that later requests lose values.
   */
  restart(): void {
    this.applier.close();
  }

  /** Applies a change, and then refreshes and plans its result. */
  dryRun(change: Change): Promise<ChangeDryRun> {
    return this.apply(change, { plansAgain: true });
  }

  /** Applies a change, and returns only the writes that it sends. */
  async recordWrites(change: Change): Promise<readonly RecordedWrite[]> {
    return (await this.apply(change, { plansAgain: false })).writes;
  }

  /** Returns a state entry's attributes after a refresh, or undefined if the refresh fails or finds no object. */
  async refresh(type: string, state: JsonObject): Promise<JsonObject | undefined> {
    const readsLiveObject = true;
    const options = this.recordingOptions(type, readsLiveObject);
    const { result } = await this.recorder.record(options, () => this.applier.refresh(type, state));
    return result.kind === "done" ? result.state : undefined;
  }

  /**
   * Returns the attributes that the provider plans for a change's `before` and its configuration, or undefined if that
   * fails.
   */
  async plan(change: Change): Promise<JsonObject | undefined> {
    const planned = this.providerInputFor(change);
    const readsLiveObject = true;
    const options = this.recordingOptions(change.address.type, readsLiveObject);
    const { result } = await this.recorder.record(options, () => this.applier.plan(planned, change.before));
    return result.kind === "done" ? result.state : undefined;
  }

  /** Returns the provider's validation errors for a resource with these arguments. */
  validate(type: string, config: JsonObject): Promise<string[]> {
    return this.applier.validate(type, config);
  }

  private async apply(change: Change, { plansAgain }: { plansAgain: boolean }): Promise<ChangeDryRun> {
    const { applier, playbook } = this;
    const { type } = change.address;
    const planned = this.providerInputFor(change);
    const options = this.recordingOptions(type, mayHaveLiveObject(change, playbook));
    const { result, ...recording } = await this.recorder.record(options, async () => {
      const applied = await applier.apply(planned);
      if (!plansAgain || applied.kind !== "done") return { applied };
      const refresh = await applier.refresh(type, applied.state);
      if (refresh.kind !== "done") return { applied, nextPlan: refresh };
      const nextPlan = await applier.planAgain(planned, applied.state, refresh.state);
      return { applied, refreshed: refresh.state, nextPlan };
    });
    return { ...recording, ...result };
  }

  private providerInputFor(change: Change): PlannedChange {
    const schema = this.applier.schemas.types.get(change.address.type);
    return toPlannedChange(new TypeFacts(this.playbook, schema, change));
  }

  private recordingOptions(type: string, readsLiveObject: boolean): RecordingOptions {
    // If the type is written by uploading files, as a Worker's script is, its playbook names the code that reads those.
    const { api, upload: uploadName = "" } = this.playbook.forType(type);
    const upload = this.playbook.pack.logic.upload[uploadName];
    return { headerNames: Object.keys(api?.headers ?? {}), readsLiveObject, upload };
  }
}
