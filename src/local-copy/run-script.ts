// Runs the repair's bash scripts, such as 01-state-rm.sh, for `tfmend run` and for the rehearsal in `tfmend plan`. Each
// line that a script prints is passed on at once, with its secrets masked. A provider that the script starts is pointed
// at the relay, the local proxy that passes only GET requests to the API.
import { delimiter, dirname, resolve } from "node:path";
import { execa } from "execa";
import { goMemorySettings } from "../base/go-memory.js";
import { UserError } from "../base/user-error.js";
import { cleanOutput } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";

/** What to do with the lines that a script prints. */
export interface OutputOptions {
  /** These values are masked in each line. */
  readonly secrets: readonly string[];
  readonly say: (line: string) => void;
}

/** Runs bash in the root module, passes each line that it prints to `say`, and returns true if it succeeded. */
export async function runBash(
  workspace: Workspace,
  args: readonly string[],
  { secrets, say }: OutputOptions,
  env: Readonly<Record<string, string>> = {},
): Promise<boolean> {
  const child = execa("bash", args, {
    cwd: workspace.workingDirectory,
    env: {
      ...goMemorySettings(),
      ...workspace.relay.env,
      ...env,
      // The scripts put their temporary files here, so that those are deleted when the step ends.
      TFMEND_SCRATCH: workspace.tempFolder,
      // The scripts call `node`, and the Node.js that runs tfmend may not be on the PATH.
      PATH: [process.env.PATH, dirname(process.execPath)].join(delimiter),
    },
    stdin: "ignore",
    all: true,
    buffer: false,
    reject: false,
  });
  for await (const line of child.iterable({ from: "all" })) {
    if (line.trim()) say(cleanOutput(line, secrets));
  }
  const { failed, code } = await child;
  if (code === "ENOENT")
    throw new UserError("no-bash", "bash is not on the PATH, and the repair's scripts need it.", {
      help: "Install bash. On Windows, work under WSL.",
    });
  return !failed;
}

/** Runs one script of a repair on a state file, through the relay, and returns true if it succeeded. */
export async function runRepairScript(
  workspace: Workspace,
  scriptPath: string,
  statePath: string,
  output: OutputOptions,
): Promise<boolean> {
  // The import script normally waits 300 seconds between its batches, for the API's rate limit. That is not needed if
  // all requests go through the relay, which keeps to the limit itself.
  const env = (await workspace.relay.isExpectedToGetAllRequests()) ? { TFMEND_IMPORT_SECONDS: "0" } : undefined;
  const [hasSucceeded] = await workspace.relay.runWithLog(output.say, () =>
    runBash(workspace, [resolve(scriptPath), resolve(statePath)], output, env),
  );
  return hasSucceeded;
}
