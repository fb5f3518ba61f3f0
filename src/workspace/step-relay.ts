// The relay is a local proxy between the provider and the API. It passes on only GET requests, so that no Terraform run
// of tfmend can change a live object, and it keeps to the API's rate limit. Each step, such as `verify`, starts one
// relay for all of its Terraform runs. This file starts that relay, and tells the user what the relay saw.
import { type Json, textOf } from "../base/json.js";
import type { Pack } from "../pack/pack.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import { matchPath } from "../playbook/api-paths.js";
import { findBypasses } from "../relay/find-bypass.js";
import { RelayLog } from "../relay/relay-log.js";
import { type Relay, startRelay } from "../relay/relay.js";
import type { State } from "../state/state.js";

interface StepRelayContext {
  /** What tfmend knows of the provider. Its `service` is the API client, which is missing if the API is not known. */
  readonly pack: Pack;
  /** The folder of the root module. */
  readonly root: string;
  /** Loads the playbooks, the YAML files that give each type's API paths and permissions. */
  readonly openPlaybook: () => Promise<TypePlaybooks>;
  /** Returns the pulled state, or undefined before the pull. */
  readonly readPulled: () => Promise<State | undefined>;
}

/** The relay of one step. For a provider whose API tfmend does not know, no relay starts and `env` stays empty. */
export class StepRelay {
  private relay: Relay | undefined;
  /** The log of the command that `runWithLog` is running, if any. */
  private currentLog: RelayLog | undefined;
  /** A warning for each `provider` block that sends its requests past the relay, as one with `base_url` does. */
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
      // The relay calls this only after the API has denied a read with HTTP 403.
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
   * Runs a Terraform command or a script in which the provider reads the API, and returns its result with the relay's
   * log. `say` tells the user of waits for the rate limit as they happen, and of refused requests afterwards.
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

  /**
   * Warns that the relay got no request during a Terraform plan that must have read live objects. There is no warning
   * if no relay runs, or if a `provider` block is known to bypass the relay, which `runWithLog` has reported already.
   */
  async warnOfNoRequests(say: (line: string) => void): Promise<void> {
    if (!(await this.isExpectedToGetAllRequests())) return;
    // `loopbackApi` says how to point the provider at a local server. This is the environment variable that does so.
    const addressVariable = this.context.pack.service?.loopbackApi.addressVariable ?? "";
    const cause = `A wrapper or a generated provider block may set the API's address itself, in place of ${addressVariable}.`;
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
 * Returns a value from the pulled state that answers a read which the API has denied, or undefined if there is none.
 *
 * A few data sources need a Write permission, which a read-only token lacks. If the state holds the same value, the
 * data source's playbook says where, under `api.stored`:
 *
 *   get: /accounts/{account_id}/cfd_tunnel/{tunnel_id}/token
 *   stored: { id: tunnel_id, attribute: tunnel_token }
 *
 * So the reply to /accounts/A/cfd_tunnel/T/token is the `tunnel_token` of the instance whose `id` is T.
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
