import { type Json, textOf } from "../base/json.js";
import type { Pack } from "../pack/pack.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import { matchPath } from "../playbook/api-paths.js";
import { findBypasses } from "../relay/find-bypass.js";
import { RelayLog } from "../relay/relay-log.js";
import { type Relay, startRelay } from "../relay/relay.js";
import type { State } from "../state/state.js";

interface StepRelayContext {
  readonly pack: Pack;
  /** The folder of the root module. */
  readonly root: string;
  readonly openPlaybook: () => Promise<TypePlaybooks>;
  /** Returns the pulled state, or undefined before the pull. */
  readonly readPulled: () => Promise<State | undefined>;
}

/**
 * The relay for all Terraform runs of one step, such as `verify`. The provider sends its API requests to the relay,
 * which passes on only GET and keeps to the rate limit. For a provider whose API tfmend does not know, no relay starts.
 */
export class StepRelay {
  private relay: Relay | undefined;
  /** The log of the command that `runWithLog` is running, if any. */
  private currentLog: RelayLog | undefined;
  private bypassWarnings: Promise<string[]> | undefined;
  private readonly shownMessages = new Set<string>();

  constructor(private readonly context: StepRelayContext) {}

  /** The environment variables that send the provider to the relay. There are none until the relay has started. */
  get env(): Readonly<Record<string, string>> {
    return this.relay?.env ?? {};
  }

  async start(): Promise<void> {
    const { pack, openPlaybook, readPulled } = this.context;
    if (!pack.service) return;
    this.relay = await startRelay({
      service: pack.service,
      openPlaybook,
      onEvent: (event) => this.currentLog?.record(event),
      storedAt: async (path) => findReplyInState(path, await readPulled(), await openPlaybook()),
    });
  }

  close(): void {
    this.relay?.close();
  }

  /** Returns true if every request of the provider goes through the relay, as far as the configuration shows. */
  async isExpectedToGetAllRequests(): Promise<boolean> {
    return this.relay !== undefined && (await this.findBypassWarnings()).length === 0;
  }

  /**
   * Runs a command in which the provider reads the API, and returns its result with the relay's log. The user is told
   * of waits for the rate limit as they happen, and of refused requests afterwards.
   */
  async runWithLog<Result>(
    say: (line: string) => void,
    runCommand: () => Promise<Result>,
  ): Promise<[Result, RelayLog]> {
    const log = new RelayLog(this.context.pack.name, say);
    for (const warning of await this.findBypassWarnings()) this.sayOnce(`warning: ${warning}`, say);
    this.currentLog = log;
    const result = await runCommand().finally(() => (this.currentLog = undefined));
    for (const message of log.refusals) this.sayOnce(message, say);
    return [result, log];
  }

  /** Warns that a Terraform plan has read live objects without the relay, unless an earlier warning explains why. */
  async warnOfNoRequests(say: (line: string) => void): Promise<void> {
    if (!(await this.isExpectedToGetAllRequests())) return;
    const variable = this.context.pack.service?.loopbackApi.addressVariable ?? "";
    const cause = `A wrapper or a generated provider block may set the API's address itself, in place of ${variable}.`;
    this.sayOnce(`warning: No request of this plan went through the relay, so none was paced. ${cause}`, say);
  }

  private findBypassWarnings(): Promise<string[]> {
    return (this.bypassWarnings ??= findBypasses(this.context.root, this.context.pack));
  }

  private sayOnce(message: string, say: (line: string) => void): void {
    if (!this.shownMessages.has(message)) say(message);
    this.shownMessages.add(message);
  }
}

/**
 * Returns the value in the state that answers a data source's request, if a playbook names one under `api.stored`.
 * For /accounts/A/cfd_tunnel/T/token, that is the `tunnel_token` of the instance whose ID is T.
 */
function findReplyInState(path: string, state: State | undefined, { dataSources }: TypePlaybooks): Json | undefined {
  for (const { api } of Object.values(dataSources)) {
    if (!api?.stored) continue;
    const id = matchPath(api.get, path)?.[api.stored.id];
    if (id === undefined) continue;
    const { attribute } = api.stored;
    const instance = state?.instances.find(({ attributes }) => attributes.id === id && textOf(attributes[attribute]));
    if (instance) return instance.attributes[attribute];
  }
  return undefined;
}
