// `tfmend fix` checks its edits before they are written, by running `terraform validate` on a copy of the edited
// configuration. The user's folder is only read, and may still be initialised with v4. So the copy gets the target
// provider through `dev_overrides`, which needs no `terraform init`.
import { existsSync, rmSync } from "node:fs";
import { mkdir, mkdtemp, readFile, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import { onExit } from "../base/on-exit.js";
import { oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { withoutLockedProvider } from "../configuration/edit-lock-file.js";
import { LOCK_FILE } from "../configuration/read-lock-file.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { EditableModule } from "../editable/editable-module.js";
import type { FileChange } from "../editable/write-files.js";
import { binaryName } from "../provider/find-installed.js";
import { quoteHcl } from "../state/hcl-string.js";
import { openTerraform } from "../terraform/terraform.js";
import type { FixContext } from "./context.js";
import { makeScratchCopy } from "./write/scratch-copy.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

/** How to run `terraform validate` with the target provider. */
export interface ValidateOptions {
  /** The command that runs Terraform, if tfmend.yaml names one under `terraform`. */
  readonly command: readonly string[] | undefined;
  /** The path of the target provider's binary. */
  readonly binary: string;
}

/** Says why `terraform validate` cannot run. */
export interface NoValidator {
  /** The reason, such as "provider 5.22.0 is not installed here". */
  readonly lacking: string;
}

/** One error that `terraform validate` reports. */
export interface ValidationError {
  /** The path relative to the root module. */
  readonly file: string;
  /** The line in the text that was validated, which has the edits. */
  readonly line: number;
  readonly problem: string;
  /** The HCL that Terraform quotes with the error. */
  readonly snippet: string | undefined;
}

export type ValidationResult = { readonly errors: readonly ValidationError[] } | { readonly uncheckedBecause: string };

/** The output of `terraform validate -json`. */
const ValidateOutput = z.object({
  diagnostics: z.array(
    z.object({
      severity: z.string(),
      summary: z.string(),
      detail: z.string().optional(),
      range: z.object({ filename: z.string(), start: z.object({ line: z.number() }) }).optional(),
      snippet: z.object({ code: z.string() }).optional(),
    }),
  ),
});

/** Matches the errors that ask for `terraform init`. They do not say whether the configuration is valid. */
const NEEDS_INIT =
  /not installed|Missing required provider|missing or corrupted provider|Required plugins|Module (?:source|version requirements) ha\w+ changed|Inconsistent dependency lock/i;

/** Validates the configuration as it would be with the changes written. */
export async function validate(
  context: Context,
  changes: readonly FileChange[],
  { command, binary }: ValidateOptions,
): Promise<ValidationResult> {
  const { configuration, target, environments } = context;
  const providerSource = target.playbook.pack.source;
  const scratchFolder = await mkdtemp(join(tmpdir(), "tfmend-"));
  const deleteScratchFolder = (): void => {
    rmSync(scratchFolder, { recursive: true, force: true });
  };
  const cancelExitHandler = onExit(deleteScratchFolder);
  try {
    const cwd = await copyConfiguration(configuration, changes, providerSource, scratchFolder);
    const env = {
      TF_DATA_DIR: await makeDataFolder(configuration, scratchFolder),
      TF_CLI_CONFIG_FILE: await writeProviderOverride(providerSource, binary, scratchFolder),
    };
    const terraform = openTerraform({ command, cwd, env, secrets: environments.secrets });
    const { stdout, stderr } = await terraform.run(["validate", "-json"]);
    return toValidationResult(stdout, stderr);
  } catch (error) {
    if (error instanceof UserError) return { uncheckedBecause: error.message.replace(/\.$/, "") };
    throw error;
  } finally {
    deleteScratchFolder();
    cancelExitHandler();
  }
}

/**
 * Copies the configuration with its changes, and returns the folder of the copy's root module. The copy's lock file
 * omits the provider, because the user's lock file may still name the old release.
 */
async function copyConfiguration(
  { root, modules }: EditableConfiguration,
  changes: readonly FileChange[],
  providerSource: string,
  scratchFolder: string,
): Promise<string> {
  const newTexts = new Map(changes.map(({ path, after }) => [path, after]));
  const lockFile = join(root.folder.path, LOCK_FILE);
  if (existsSync(lockFile))
    newTexts.set(lockFile, withoutLockedProvider(await readFile(lockFile, "utf8"), providerSource));

  const treeFolder = join(scratchFolder, "tree");
  const moduleFolders = modules.map(({ folder }) => folder.path);
  await makeScratchCopy(treeFolder, newTexts, moduleFolders);
  return join(treeFolder, root.folder.path);
}

/**
 * Makes a folder that takes the place of `.terraform`, with the user's installed providers and a list of the modules.
 */
async function makeDataFolder(configuration: EditableConfiguration, scratchFolder: string): Promise<string> {
  const usersDataFolder = resolve(configuration.root.folder.path, process.env.TF_DATA_DIR || ".terraform");
  const dataFolder = join(scratchFolder, "data");
  await mkdir(join(dataFolder, "modules"), { recursive: true });
  await symlink(join(usersDataFolder, "providers"), join(dataFolder, "providers"));
  await writeFile(join(dataFolder, "modules/modules.json"), await modulesJsonFor(configuration, usersDataFolder));
  return dataFolder;
}

/**
 * Returns the text of `modules.json`, in which Terraform looks up the folder of each module call. For local modules, it
 * can be made here. With a remote module, the file that `terraform init` wrote is used.
 */
async function modulesJsonFor(configuration: EditableConfiguration, usersDataFolder: string): Promise<string> {
  const hasRemoteModule =
    configuration.unread.length > 0 || configuration.modules.some(({ folder }) => folder.isRemote);
  const installedJson = hasRemoteModule
    ? await readFile(join(usersDataFolder, "modules/modules.json"), "utf8").catch(() => undefined)
    : undefined;
  return installedJson ?? JSON.stringify({ Modules: moduleRowsBelow(configuration, configuration.root, []) });
}

/** Returns a row of `modules.json` for each module that `caller` calls, at any depth. A key looks like "site.dns". */
function moduleRowsBelow(
  configuration: EditableConfiguration,
  caller: EditableModule,
  callerNames: readonly string[],
): object[] {
  const rows: object[] = [];
  for (const [name, source] of caller.calls) {
    const callee = configuration.calleeOf(caller, name);
    if (!callee) continue;
    const names = [...callerNames, name];
    rows.push({ Key: names.join("."), Source: source, Dir: callee.folder.directory });
    rows.push(...moduleRowsBelow(configuration, callee, names));
  }
  return rows;
}

/**
 * Writes a CLI configuration file that makes Terraform use this binary, whatever the lock file says. Returns its path.
 */
async function writeProviderOverride(providerSource: string, binary: string, scratchFolder: string): Promise<string> {
  const providerFolder = join(scratchFolder, "provider");
  await mkdir(providerFolder);
  await symlink(resolve(binary), join(providerFolder, binaryName(providerSource)));

  const file = join(scratchFolder, "settings.tfrc");
  const override = `${quoteHcl(providerSource)} = ${quoteHcl(providerFolder)}`;
  await writeFile(file, `provider_installation {\n  dev_overrides {\n    ${override}\n  }\n}\n`);
  return file;
}

function toValidationResult(stdout: string, stderr: string): ValidationResult {
  const output = parseValidateOutput(stdout);
  if (!output) {
    const detail = stderr.trim() ? `: ${oneLine(stderr).slice(0, 200)}` : "";
    return { uncheckedBecause: `\`terraform validate\` gave no report${detail}` };
  }
  const errors = output.diagnostics.filter(({ severity }) => severity === "error");
  // An error that names no file is about the set-up too, and not about the configuration.
  const setupError = errors.find(({ summary, range }) => !range || NEEDS_INIT.test(summary));
  if (setupError) return { uncheckedBecause: `\`terraform validate\` says: ${oneLine(setupError.summary)}` };
  return {
    errors: errors.map(({ summary, detail = "", range, snippet }) => ({
      file: range?.filename ?? "",
      line: range?.start.line ?? 1,
      problem: `${summary}. ${detail}`.replace(/\s+/g, " ").trim(),
      snippet: snippet?.code.trim(),
    })),
  };
}

/** A script that runs Terraform, such as `./tf.sh`, may print its own lines around the JSON, so those are skipped. */
function parseValidateOutput(stdout: string): z.output<typeof ValidateOutput> | undefined {
  const json = stdout.slice(stdout.search(/^\{/m), stdout.lastIndexOf("}") + 1);
  try {
    return ValidateOutput.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}
