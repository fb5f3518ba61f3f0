import { existsSync } from "node:fs";
import { lstat, mkdir, mkdtemp, readdir, readFile, realpath, rm, symlink, unlink, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { packageFile } from "../base/files/package-file.js";
import { UserError } from "../base/user-error.js";
import { withoutBlocks } from "../hcl/without-blocks.js";
import { assign, providerSettings, SHADOW_TEMPLATES, template, terraformCommands, words } from "../repair/bash.js";
import { openTerraform, quoteOutput, type Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";
import { runBash } from "./run-script.js";

interface Shadowing {
  readonly state: string;
  readonly target: string;
  readonly secrets: readonly string[];
  /** Blocks to add to the configuration. */
  readonly extra?: string | undefined;
  /** Files that the shadow has with another text, by their paths from the root module. */
  readonly edits?: readonly { readonly name: string; readonly after: string }[];
}

/**
 * Terraform in a shadow of the root module, on a throwaway copy of a state. The import script's own code builds it,
 * and so also checks the configuration, the wrapper and the installed provider as that script will.
 */
export async function openShadow(
  workspace: Workspace,
  { state, target, secrets, extra, edits = [] }: Shadowing,
): Promise<Terraform> {
  const { runner } = workspace.environment;
  const absent = runner.varFiles.find((file) => !existsSync(resolve(workspace.home, file)));
  if (absent)
    throw new UserError("no-var-file", `The variable file ${absent} does not exist.`, {
      help: "Correct `varFile` in tfmend.yaml.",
    });

  const work = await mkdtemp(join(workspace.scratch, "shadow-"));
  const settings = [
    assign("work", work),
    assign("workspace", workspace.record.round?.pulled.workspace ?? runner.workspace ?? ""),
    assign("state_tool", packageFile("dist", "state-tool.mjs")),
    providerSettings(workspace.pack, target),
    terraformCommands(runner),
  ];
  const script = [
    "set -euo pipefail",
    ...settings,
    ...["base", ...SHADOW_TEMPLATES].map(template),
    "need_terraform",
    `enter_shadow ${words(runner.varFiles.map((file) => `-var-file=${file}`))}`,
    'cp "$0" "$shadow_state"',
    'printf "%s\\0" "$PWD" "${wrapper[@]}" >"$work/entered"',
  ].join("\n");
  const lines: string[] = [];
  if (!(await runBash(workspace, ["-c", script, resolve(state)], { secrets, say: (line) => lines.push(line) }))) {
    const [problem, help] = ["error: ", "help: "].map((label) =>
      lines.findLast((line) => line.startsWith(label))?.slice(label.length),
    );
    const others = quoteOutput(lines.filter((line) => !/^(?:error|help): /.test(line)).join("\n"));
    throw new UserError("shadow-failed", `${problem ?? "Terraform could not be set up on the copy."}${others}`, {
      help: help ?? "Mend the cause, and try again.",
    });
  }
  const [cwd = "", ...command] = (await readFile(join(work, "entered"), "utf8")).split("\0").slice(0, -1);
  if (extra) await writeFile(join(cwd, "zzzz_tfmend_moved.tf"), extra);
  for (const { name, after } of edits) await writeInShadow(work, resolve(cwd, name), after);
  return openTerraform({
    command,
    cwd,
    env: {
      ...workspace.relay.env,
      TF_DATA_DIR: join(cwd, ".terraform"),
      TF_WORKSPACE: undefined,
      PWD: cwd,
      ...encryptionVariables(),
    },
    secrets,
    varFiles: runner.varFiles,
  });
}

/** Most of a shadow is links to the user's own files. Each linked folder on the way becomes a real one that holds links. */
async function writeInShadow(work: string, path: string, text: string): Promise<void> {
  let folder = resolve(work);
  const names = relative(folder, dirname(path)).split(sep);
  if (names.includes("..")) throw new Error("An edit lies outside the shadow.");
  for (const name of names) {
    folder = join(folder, name);
    if (!(await lstat(folder)).isSymbolicLink()) continue;
    const original = await realpath(folder);
    await unlink(folder);
    await mkdir(folder);
    for (const entry of await readdir(original)) await symlink(join(original, entry), join(folder, entry));
  }
  await rm(path, { force: true });
  await writeFile(path, text);
}

/** The variables as the shadow's script leaves them. They hold keys, so they are not handed over in a file. */
function encryptionVariables(): Record<string, string> {
  const { TF_ENCRYPTION: encryption } = process.env;
  if (!encryption) return {};
  return { TF_ENCRYPTION: withoutBlocks(encryption, [["state"], ["plan"]]).trim(), TFMEND_ENCRYPTION: encryption };
}
