// If a root module has no tfmend.yaml, `tfmend upgrade` offers to write one. This file drafts it from the variable
// files, the Terraform workspaces and any wrapper, which is a script such as ./tf.sh that the user runs in place of
// `terraform`. For env/test.tfvars and env/prod.tfvars, the draft has:
//
//   environments:
//     test: { varFile: env/test.tfvars }
//     prod: { varFile: env/prod.tfvars, after: test }
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Document, isMap } from "yaml";
import { UserError } from "../base/user-error.js";
import { openTerraform } from "../terraform/terraform.js";

/** Patterns for environment names, in the order in which a change is rolled out. The first match counts. */
const ROLLOUT_ORDER = [
  /^(?:sandbox|dev)/,
  /^(?:test|qa|int)/,
  /^(?:stag|stg|uat|pre|non-?prod)/,
  // Any other name comes before production.
  /^(?!prod|prd|live)/,
  // Only production is left.
  /^/,
];
const VAR_FILE_FOLDERS = [".", "env", "envs", "environments", "vars", "tfvars", "config"];
const WRAPPER_FOLDERS = [".", "bin", "scripts"];
const VAR_FILE_EXTENSION = /\.tfvars(?:\.json)?$/;
/**
 * Terraform reads terraform.tfvars and *.auto.tfvars by itself. A file such as backend.tfvars or example.tfvars does
 * not hold the variables of an environment.
 */
const IGNORED_VAR_FILE = /^terraform\.|\.auto\.|backend|example|sample|secret/;
/** A file such as common.tfvars is passed to every environment. */
const SHARED_VAR_FILE = /^(?:common|shared|global|default)s?$/;
const ENVIRONMENT_NAME = /^[A-Za-z0-9][\w.-]*$/;
/** Matches a line such as `exec terraform "$@"`, outside comments. */
const PASSES_ARGUMENTS_TO_TERRAFORM = /^[^#\n]*\b(?:terraform|tofu)"? +"\$(?:@|\{@\})"/m;

/** The settings of one environment, by their keys in tfmend.yaml. */
interface ProposedEnvironment {
  /** The Terraform workspace by which `detect: workspace` recognises the environment. */
  match?: string;
  varFile?: string | string[];
  /** The environment that must be upgraded first. */
  after?: string;
}

/** Returns the text of a tfmend.yaml for a root module, or undefined if the defaults fit it. */
export async function proposeSettings(root: string): Promise<string | undefined> {
  const wrapper = findWrapper(root);
  const terraformWorkspaces = await listTerraformWorkspaces(root);
  const environments = proposeEnvironments(findVarFiles(root), terraformWorkspaces);
  if (wrapper === undefined && environments.size === 0) return undefined;

  const document = new Document({ version: 1 });
  if (wrapper !== undefined) document.set("terraform", document.createNode([wrapper], { flow: true }));
  if (terraformWorkspaces.length) document.set("detect", "workspace");
  for (const [name, settings] of environments)
    document.setIn(["environments", name], document.createNode(settings, { flow: true }));
  const section = document.get("environments", true);
  if (isMap(section) && environments.size > 1 && terraformWorkspaces.length === 0)
    section.commentBefore = " To have the account checked, add `detect: aws`, and give each its `match`.";
  return document.toString({ lineWidth: 0 });
}

/** Returns the files of a folder, relative to `root`, or an empty list if there is no such folder. */
function filesIn(root: string, folder: string): string[] {
  const path = join(root, folder);
  if (!existsSync(path) || !statSync(path).isDirectory()) return [];
  const files = readdirSync(path, { withFileTypes: true }).filter((item) => item.isFile());
  return files.map(({ name }) => join(folder, name)).sort();
}

/**
 * Returns an executable script that passes its arguments on to Terraform, such as "./tf.sh". The script is only read
 * here. It is never run before the user agrees.
 */
function findWrapper(root: string): string | undefined {
  const isWrapper = (file: string): boolean => {
    const { mode, size } = statSync(join(root, file));
    const isSmallExecutable = (mode & 0o111) !== 0 && size < 100_000;
    return isSmallExecutable && PASSES_ARGUMENTS_TO_TERRAFORM.test(readFileSync(join(root, file), "utf8"));
  };
  const wrapper = WRAPPER_FOLDERS.flatMap((folder) => filesIn(root, folder)).find(isWrapper);
  return wrapper === undefined ? undefined : `./${wrapper}`;
}

/** Returns the Terraform workspaces other than "default". The list is empty if Terraform cannot list them. */
async function listTerraformWorkspaces(root: string): Promise<string[]> {
  try {
    const { exitCode, stdout } = await openTerraform({ cwd: root }).run(["workspace", "list"]);
    // Terraform puts `*` before the selected workspace.
    const names = exitCode === 0 ? stdout.split(/[\s*]+/) : [];
    return names.filter((name) => ENVIRONMENT_NAME.test(name) && name !== "default");
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** Returns the variable files by the name of their environment, such as "prod" for env/prod.tfvars. */
function findVarFiles(root: string): Map<string, string> {
  // If two folders have a file of the same name, the later file replaces the earlier in the map. The folders are sorted
  // in reverse, so that ./prod.tfvars wins over env/prod.tfvars.
  const files = VAR_FILE_FOLDERS.flatMap((folder) => filesIn(root, folder))
    .filter((file) => VAR_FILE_EXTENSION.test(file) && !IGNORED_VAR_FILE.test(basename(file)))
    .sort((a, b) => dirname(b).localeCompare(dirname(a)));
  const filesByName = new Map<string, string>();
  for (const file of files) {
    const name = basename(file).replace(VAR_FILE_EXTENSION, "");
    if (ENVIRONMENT_NAME.test(name)) filesByName.set(name, file);
  }
  return filesByName;
}

/** Proposes one environment for each Terraform workspace or, if there are none, for each variable file. */
function proposeEnvironments(
  varFiles: ReadonlyMap<string, string>,
  terraformWorkspaces: readonly string[],
): Map<string, ProposedEnvironment> {
  const usesWorkspaces = terraformWorkspaces.length > 0;
  const sharedFiles = [...varFiles].filter(([name]) => SHARED_VAR_FILE.test(name)).map(([, file]) => file);
  const namesFromFiles = [...varFiles.keys()].filter((name) => !SHARED_VAR_FILE.test(name));
  const names = usesWorkspaces ? terraformWorkspaces : namesFromFiles;
  const sortedNames = names.toSorted((a, b) => rolloutRank(a) - rolloutRank(b) || a.localeCompare(b));
  // A file such as common.tfvars names no environment, but Terraform must still be given it.
  if (sortedNames.length === 0 && sharedFiles.length) return new Map([["default", { varFile: sharedFiles }]]);

  const environments = new Map<string, ProposedEnvironment>();
  for (const name of sortedNames) {
    const environment: ProposedEnvironment = {};
    if (usesWorkspaces) environment.match = name;
    const files = [...sharedFiles, varFiles.get(name)].filter((file) => file !== undefined);
    const [firstFile] = files;
    if (firstFile !== undefined) environment.varFile = files.length === 1 ? firstFile : files;
    const earlierName = sortedNames.findLast((otherName) => rolloutRank(otherName) < rolloutRank(name));
    if (earlierName !== undefined) environment.after = earlierName;
    environments.set(name, environment);
  }
  return environments;
}

/** Returns a number that grows towards production: 0 for "dev", 1 for "test" and 4 for "prod". */
function rolloutRank(environmentName: string): number {
  return ROLLOUT_ORDER.findIndex((pattern) => pattern.test(environmentName.toLowerCase()));
}
