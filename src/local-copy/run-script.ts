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
  // The import script normally pauses between its batches. It need not if the relay keeps to the rate limit for it.
  const env = (await workspace.relay.isExpectedToGetAllRequests()) ? { TFMEND_IMPORT_SECONDS: "0" } : undefined;
  const [hasSucceeded] = await workspace.relay.runWithLog(output.say, () =>
    runBash(workspace, [resolve(scriptPath), resolve(statePath)], output, env),
  );
  return hasSucceeded;
}
