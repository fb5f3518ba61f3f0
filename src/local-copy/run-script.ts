import { delimiter, dirname, resolve } from "node:path";
import { execa } from "execa";
import { goMemorySettings } from "../base/go-memory.js";
import { UserError } from "../base/user-error.js";
import { cleanOutput } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";

export interface Output {
  /** Values to mask. */
  readonly secrets: readonly string[];
  readonly say: (line: string) => void;
}

/** Runs bash in the root module, passes on each line that it prints, and says whether it succeeded. */
export async function runBash(
  workspace: Workspace,
  args: readonly string[],
  { secrets, say }: Output,
  env: Readonly<Record<string, string>> = {},
): Promise<boolean> {
  const child = execa("bash", args, {
    cwd: workspace.home,
    // The scripts need Node.js, which need not be on the PATH for tfmend to run.
    env: {
      ...goMemorySettings(),
      ...workspace.relay.env,
      ...env,
      TFMEND_SCRATCH: workspace.scratch,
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

/** Runs one of a repair's scripts behind the relay. */
export async function runScript(workspace: Workspace, script: string, state: string, output: Output): Promise<boolean> {
  // By itself, the import script waits between its batches. The relay keeps to the rate limit in its place.
  const waits = (await workspace.relay.servesAll()) ? { TFMEND_IMPORT_SECONDS: "0" } : undefined;
  const [hasWorked] = await workspace.relay.watch(output.say, () =>
    runBash(workspace, [resolve(script), resolve(state)], output, waits),
  );
  return hasWorked;
}
