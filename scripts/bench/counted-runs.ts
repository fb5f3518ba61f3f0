import { pathToFileURL } from "node:url";
import { packageFile } from "../../src/base/files/package-file.js";
import type { JsonObject } from "../../src/base/json.js";
import { BIN, describe, measure, type Measurement, report } from "./measure.js";

/** The tests' API, which lists and pages as the real one does. It has no types of its own. */
interface Api {
  readonly env: Record<string, string>;
  readonly requests: readonly unknown[];
  close(): Promise<void>;
}

export interface Counted extends Measurement {
  readonly requests: number;
}

/** Runs commands in one root module, and reports the time of each and the requests that reached the API. */
export class CountedRuns {
  private constructor(
    readonly cwd: string,
    private readonly env: Record<string, string>,
    private readonly api: Api,
  ) {}

  /** `objects` maps API paths to the live objects. */
  static async open(cwd: string, env: Record<string, string>, objects: JsonObject): Promise<CountedRuns> {
    const module = pathToFileURL(packageFile("test", "support", "api.ts")).href;
    const { startApi } = (await import(module)) as { startApi: (objects: JsonObject) => Promise<Api> };
    const api = await startApi(objects);
    return new CountedRuns(cwd, { ...env, ...api.env }, api);
  }

  tfmend(command: string, ...args: string[]): Promise<Counted> {
    return this.run(`tfmend ${command}`, process.execPath, [BIN, command, ...args]);
  }

  terraform(command: string, ...args: string[]): Promise<Counted> {
    return this.run(`terraform ${command}`, "terraform", [command, ...args]);
  }

  close(): Promise<void> {
    return this.api.close();
  }

  private async run(name: string, program: string, args: string[]): Promise<Counted> {
    const before = this.api.requests.length;
    const measured = await measure(program, args, { cwd: this.cwd, env: this.env });
    const requests = this.api.requests.length - before;
    report(`  ${name}`, `${describe(measured)}, ${requests} requests`);
    return { ...measured, requests };
  }
}
