// The relay is tfmend's local proxy, which passes only the provider's GET requests on to the API. This file turns what
// the relay saw during one command into messages for the user, such as:
//
//   The relay passes only GET, and refused 1 request. Cloudflare got none of them:
//     PUT /zones/ZONE/dns_records/ID
import { formatCount, indentedLines, truncateList } from "../base/text/words.js";
import type { RelayEvent } from "./relay.js";

/** A wait of fewer seconds than this is not shown. */
const SHORTEST_SHOWN_WAIT_SECONDS = 3;

/** Collects the relay's events during one command. It prints long waits at once, and keeps the rest for the end. */
export class RelayLog {
  private answeredReads = 0;
  private sawHttpsAttempt = false;
  /** The method and path of each write that the relay refused. */
  private readonly refusedWrites = new Set<string>();
  /** The API paths that the token may not read, and that the relay answered with a value from the Terraform state. */
  private readonly pathsFromState = new Set<string>();
  /** For each permission that the token lacks, the last path that the API refused. */
  private readonly deniedPathByPermission = new Map<string, string>();
  /** Why each path got no answer. A path is removed again if a later request for it gets one. */
  private readonly failureByPath = new Map<string, string>();

  constructor(
    /** The API's name in messages, such as "Cloudflare". */
    private readonly serviceName: string,
    private readonly say: (line: string) => void,
  ) {}

  record(event: RelayEvent): void {
    if (event.kind === "wait") this.showWait(event.seconds);
    else if (event.kind === "write") this.refusedWrites.add(`${event.method} ${event.path}`);
    else if (event.kind === "handshake") this.sawHttpsAttempt = true;
    else if (event.kind === "from state") this.pathsFromState.add(event.path);
    else if (event.kind === "denied") this.deniedPathByPermission.set(event.permission, event.path);
    else if (event.kind === "unanswered") this.failureByPath.set(event.path, event.reason);
    else {
      this.answeredReads++;
      this.failureByPath.delete(event.path);
    }
  }

  /** Whether any request came through the relay. If none did, the provider may have bypassed it. */
  get hasSeenRequests(): boolean {
    return this.answeredReads + this.refusedWrites.size + this.failureByPath.size > 0;
  }

  /** A message that lists the reads which got no answer, or undefined if every read got one. */
  get unanswered(): string | undefined {
    if (this.failureByPath.size === 0) return undefined;
    const lines = [...this.failureByPath].map(([path, reason]) => `GET ${path}: ${reason}`);
    return `${this.serviceName} gave no answer to ${formatCount(lines.length, "request")}:${indentedLines(truncateList(lines, 3))}`;
  }

  /** The messages about requests that the relay or the API refused. */
  get refusals(): string[] {
    const messages = [...this.deniedPathByPermission].map(
      ([permission, path]) => `${this.serviceName} refused GET ${path}. The provider's token needs "${permission}".`,
    );
    if (this.refusedWrites.size > 0) {
      const refused = `The relay passes only GET, and refused ${formatCount(this.refusedWrites.size, "request")}`;
      messages.push(
        `${refused}. ${this.serviceName} got none of them:${indentedLines(truncateList([...this.refusedWrites], 3))}`,
      );
    }
    if (this.sawHttpsAttempt)
      messages.push("A provider tried to reach the relay by HTTPS, and failed. Its old release cannot use the relay.");
    if (this.pathsFromState.size > 0) {
      const paths = indentedLines(truncateList([...this.pathsFromState], 3));
      messages.push(`The token may not read these, so the plan has their values from the pulled state:${paths}`);
    }
    return messages;
  }

  private showWait(seconds: number): void {
    if (seconds < SHORTEST_SHOWN_WAIT_SECONDS) return;
    this.say(
      `Waiting ${seconds} seconds for ${this.serviceName}'s rate limit, after ${formatCount(this.answeredReads, "read")}.`,
    );
  }
}
