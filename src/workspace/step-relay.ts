import { type Json, textOf } from "../base/json.js";
import type { Pack } from "../pack/pack.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import { matchPath } from "../playbook/api-paths.js";
import { findBypasses } from "../relay/find-bypass.js";
import { RelayLog } from "../relay/relay-log.js";
import { type Relay, startRelay } from "../relay/relay.js";
import type { State } from "../state/state.js";

interface Setup {
  readonly pack: Pack;
  readonly root: string;
  readonly openPlaybook: () => Promise<TypePlaybooks>;
  /** Undefined before the pull. */
  readonly readPulled: () => Promise<State | undefined>;
}

/** The relay behind which one step runs Terraform. For a provider whose API tfmend does not know, there is none. */
export class StepRelay {
  private relay: Relay | undefined;
  private log: RelayLog | undefined;
  private bypasses: Promise<string[]> | undefined;
  private readonly said = new Set<string>();

  constructor(private readonly setup: Setup) {}

  /** The variables that send the provider to the relay. Empty until it has started. */
  get env(): Readonly<Record<string, string>> {
    return this.relay?.env ?? {};
  }

  async start(): Promise<void> {
    const { pack, openPlaybook, readPulled } = this.setup;
    if (!pack.service) return;
    this.relay = await startRelay({
      service: pack.service,
      openPlaybook,
      onEvent: (event) => this.log?.note(event),
      storedAt: async (path) => storedReply(path, await readPulled(), await openPlaybook()),
    });
  }

  close(): void {
    this.relay?.close();
  }

  /** Whether every request goes through the relay, as far as the configuration shows. */
  async servesAll(): Promise<boolean> {
    return this.relay !== undefined && (await this.findBypasses()).length === 0;
  }

  /** Runs a command whose provider reads the API. It shows the waits, and then what was refused. */
  async watch<Result>(say: (line: string) => void, work: () => Promise<Result>): Promise<[Result, RelayLog]> {
    const log = new RelayLog(this.setup.pack.name, say);
    for (const warning of await this.findBypasses()) this.sayOnce(`warning: ${warning}`, say);
    this.log = log;
    const result = await work().finally(() => (this.log = undefined));
    for (const message of log.refusals) this.sayOnce(message, say);
    return [result, log];
  }

  /** For a plan that has read objects, none of them through the relay. */
  async warnOfNoRequests(say: (line: string) => void): Promise<void> {
    if (!(await this.servesAll())) return;
    const variable = this.setup.pack.service?.loopbackApi.addressVariable ?? "";
    const cause = `A wrapper or a generated provider block may set the API's address itself, in place of ${variable}.`;
    this.sayOnce(`warning: No request of this plan went through the relay, so none was paced. ${cause}`, say);
  }

  private findBypasses(): Promise<string[]> {
    return (this.bypasses ??= findBypasses(this.setup.root, this.setup.pack));
  }

  private sayOnce(message: string, say: (line: string) => void): void {
    if (!this.said.has(message)) say(message);
    this.said.add(message);
  }
}

/** For /accounts/A/cfd_tunnel/T/token, the `tunnel_token` of the instance whose ID is T. */
function storedReply(path: string, state: State | undefined, { dataSources }: TypePlaybooks): Json | undefined {
  for (const { api } of Object.values(dataSources)) {
    if (!api?.stored) continue;
    const id = matchPath(api.get, path)?.[api.stored.id];
    if (id === undefined) continue;
    const { attribute } = api.stored;
    const holder = state?.instances.find(({ attributes }) => attributes.id === id && textOf(attributes[attribute]));
    if (holder) return holder.attributes[attribute];
  }
  return undefined;
}
