import { existsSync, rmSync } from "node:fs";
import { mkdir, mkdtemp, readFile, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import { onExit } from "../base/on-exit.js";
import { oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { withoutLocked } from "../configuration/edit-lock-file.js";
import { LOCK_FILE } from "../configuration/read-lock-file.js";
import { EditableConfiguration, EditableModule } from "../editable/editable-configuration.js";
import type { FileChange } from "../editable/write-files.js";
import { binaryName } from "../provider/find-installed.js";
import { quoteHcl } from "../state/hcl-string.js";
import { openTerraform } from "../terraform/terraform.js";
import type { FixContext } from "./context.js";
import { mirror } from "./write/mirror.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

/** How to run `terraform validate` with the target release. */
export interface Validator {
  /** `terraform:` in tfmend.yaml. */
  readonly command: readonly string[] | undefined;
  readonly binary: string;
}

export interface Invalid {
  /** Relative to the root module. */
  readonly file: string;
  readonly line: number;
  readonly problem: string;
  readonly code: string | undefined;
}

export type Validation = { readonly errors: readonly Invalid[] } | { readonly uncheckedBecause: string };

const Report = z.object({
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

/** Errors that say what `terraform init` has yet to install, and nothing of the configuration. */
const NEEDS_INIT =
  /not installed|Missing required provider|missing or corrupted provider|Required plugins|Module (?:source|version requirements) ha\w+ changed|Inconsistent dependency lock/i;

/** Validates the configuration on a copy in which some files have other texts. The folder itself is only read. */
export async function validate(
  context: Context,
  changes: readonly FileChange[],
  { command, binary }: Validator,
): Promise<Validation> {
  const { configuration, target, environments } = context;
  const { root, modules } = configuration;
  const { source } = target.playbook.pack;
  const work = await mkdtemp(join(tmpdir(), "tfmend-"));
  const clear = (): void => {
    rmSync(work, { recursive: true, force: true });
  };
  const withdraw = onExit(clear);
  try {
    const texts = new Map(changes.map(({ path, after }) => [path, after]));
    const lockFile = join(root.folder.path, LOCK_FILE);
    if (existsSync(lockFile)) texts.set(lockFile, withoutLocked(await readFile(lockFile, "utf8"), source));
    await mirror(
      join(work, "tree"),
      texts,
      modules.map(({ folder }) => folder.path),
    );
    const env = {
      TF_DATA_DIR: await dataFolder(configuration, work),
      TF_CLI_CONFIG_FILE: await overriding(source, binary, work),
    };
    const terraform = openTerraform({
      command,
      cwd: join(work, "tree", root.folder.path),
      env,
      secrets: environments.secrets,
    });
    const { stdout, stderr } = await terraform.run(["validate", "-json"]);
    return toValidation(stdout, stderr);
  } catch (error) {
    if (error instanceof UserError) return { uncheckedBecause: error.message.replace(/\.$/, "") };
    throw error;
  } finally {
    clear();
    withdraw();
  }
}

/** The providers and modules that are installed. Local modules need no installing, only an entry in the list. */
async function dataFolder(configuration: EditableConfiguration, work: string): Promise<string> {
  const { root } = configuration;
  const [own, folder] = [resolve(root.folder.path, process.env.TF_DATA_DIR || ".terraform"), join(work, "data")];
  await mkdir(join(folder, "modules"), { recursive: true });
  await symlink(join(own, "providers"), join(folder, "providers"));
  const listed = (module: EditableModule, key: readonly string[]): object[] =>
    [...module.calls].flatMap(([name, Source]) => {
      const callee = configuration.calleeOf(module, name);
      return callee
        ? [{ Key: [...key, name].join("."), Source, Dir: callee.folder.directory }, ...listed(callee, [...key, name])]
        : [];
    });
  const hasRemote = configuration.unread.length > 0 || configuration.modules.some((module) => module.folder.isRemote);
  const installed = hasRemote
    ? await readFile(join(own, "modules/modules.json"), "utf8").catch(() => undefined)
    : undefined;
  await writeFile(join(folder, "modules/modules.json"), installed ?? JSON.stringify({ Modules: listed(root, []) }));
  return folder;
}

/** Settings under which Terraform takes this binary for the provider, whatever the lock file says. */
async function overriding(source: string, binary: string, work: string): Promise<string> {
  const [folder, file] = [join(work, "provider"), join(work, "settings.tfrc")];
  await mkdir(folder);
  await symlink(resolve(binary), join(folder, binaryName(source)));
  await writeFile(
    file,
    `provider_installation {\n  dev_overrides {\n    ${quoteHcl(source)} = ${quoteHcl(folder)}\n  }\n}\n`,
  );
  return file;
}

function toValidation(stdout: string, stderr: string): Validation {
  const report = parseReport(stdout);
  const errors = report?.diagnostics.filter(({ severity }) => severity === "error");
  if (!errors)
    return {
      uncheckedBecause: `\`terraform validate\` gave no report${stderr.trim() && `: ${oneLine(stderr).slice(0, 200)}`}`,
    };
  const obstacle = errors.find(({ summary, range }) => !range || NEEDS_INIT.test(summary));
  if (obstacle) return { uncheckedBecause: `\`terraform validate\` says: ${oneLine(obstacle.summary)}` };
  return {
    errors: errors.map(({ summary, detail = "", range, snippet }) => ({
      file: range?.filename ?? "",
      line: range?.start.line ?? 1,
      problem: `${summary}. ${detail}`.replace(/\s+/g, " ").trim(),
      code: snippet?.code.trim(),
    })),
  };
}

/** A wrapper may print lines of its own around the report. */
function parseReport(stdout: string): z.output<typeof Report> | undefined {
  try {
    return Report.parse(JSON.parse(stdout.slice(stdout.search(/^\{/m), stdout.lastIndexOf("}") + 1)));
  } catch {
    return undefined;
  }
}
