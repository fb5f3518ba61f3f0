import { atMost, count, indented } from "../base/text/words.js";
import type { RelayEvent } from "./relay.js";

/** Shorter waits are not worth a line. */
const SHORTEST_WAIT_SHOWN = 3;

/** Follows the relay during one command. It shows long waits at once, and keeps the rest for the end. */
export class RelayLog {
  private answered = 0;
  private sawHandshake = false;
  private readonly writes = new Set<string>();
  private readonly fromState = new Set<string>();
  /** One refused path for each permission. */
  private readonly denied = new Map<string, string>();
  /** Why each path got no answer. A path is taken out when a later try gets one. */
  private readonly failed = new Map<string, string>();

  constructor(
    /** The name of the service behind the relay. */
    private readonly name: string,
    private readonly say: (line: string) => void,
  ) {}

  note(event: RelayEvent): void {
    if (event.kind === "wait") this.showWait(event.seconds);
    else if (event.kind === "write") this.writes.add(`${event.method} ${event.path}`);
    else if (event.kind === "handshake") this.sawHandshake = true;
    else if (event.kind === "from state") this.fromState.add(event.path);
    else if (event.kind === "denied") this.denied.set(event.permission, event.path);
    else if (event.kind === "unanswered") this.failed.set(event.path, event.why);
    else {
      this.answered++;
      this.failed.delete(event.path);
    }
  }

  get hasSeenRequests(): boolean {
    return this.answered + this.writes.size + this.failed.size > 0;
  }

  /** The reads that got no answer, as a message. Undefined where every read got one. */
  get unanswered(): string | undefined {
    if (this.failed.size === 0) return undefined;
    const lines = [...this.failed].map(([path, why]) => `GET ${path}: ${why}`);
    return `${this.name} gave no answer to ${count(lines.length, "request")}:${indented(atMost(lines, 3))}`;
  }

  /** What was refused, by the relay or by the API, as messages. */
  get refusals(): string[] {
    const messages = [...this.denied].map(
      ([permission, path]) => `${this.name} refused GET ${path}. The provider's token needs "${permission}".`,
    );
    if (this.writes.size > 0) {
      const refused = `The relay passes only GET, and refused ${count(this.writes.size, "request")}`;
      messages.push(`${refused}. ${this.name} got none of them:${indented(atMost([...this.writes], 3))}`);
    }
    if (this.sawHandshake)
      messages.push("A provider tried to reach the relay by HTTPS, and failed. Its old release cannot use the relay.");
    if (this.fromState.size > 0) {
      const paths = indented(atMost([...this.fromState], 3));
      messages.push(`The token may not read these, so the plan has their values from the pulled state:${paths}`);
    }
    return messages;
  }

  private showWait(seconds: number): void {
    if (seconds < SHORTEST_WAIT_SHOWN) return;
    this.say(`Waiting ${seconds} seconds for ${this.name}'s rate limit, after ${count(this.answered, "read")}.`);
  }
}
