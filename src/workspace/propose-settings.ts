import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Document, isMap } from "yaml";
import { UserError } from "../base/user-error.js";
import { openTerraform } from "../terraform/terraform.js";

/** Names in the order in which a change goes through them. Any other name comes before production. */
const STAGES = [/^(?:sandbox|dev)/, /^(?:test|qa|int)/, /^(?:stag|stg|uat|pre|non-?prod)/, /^(?!prod|prd|live)/, /^/];
const VAR_FOLDERS = [".", "env", "envs", "environments", "vars", "tfvars", "config"];
const WRAPPER_FOLDERS = [".", "bin", "scripts"];
const VAR_FILE = /\.tfvars(?:\.json)?$/;
/** Terraform reads the first two by itself, and the others are not an environment's variables. */
const NOT_AN_ENVIRONMENT = /^terraform\.|\.auto\.|backend|example|sample|secret/;
const SHARED = /^(?:common|shared|global|default)s?$/;
const HANDS_ON_ARGUMENTS = /^[^#\n]*\b(?:terraform|tofu)"? +"\$(?:@|\{@\})"/m;

interface Proposed {
  match?: string;
  varFile?: string | string[];
  after?: string;
}

/** A tfmend.yaml for what a root module shows. Undefined where it shows nothing that the defaults do not cover. */
export async function proposeSettings(root: string): Promise<string | undefined> {
  const wrapper = findWrapper(root);
  const workspaces = await listWorkspaces(root);
  const environments = describeEnvironments(findVarFiles(root), workspaces);
  if (wrapper === undefined && environments.size === 0) return undefined;

  const document = new Document({ version: 1 });
  if (wrapper !== undefined) document.set("terraform", document.createNode([wrapper], { flow: true }));
  if (workspaces.length) document.set("detect", "workspace");
  for (const [name, settings] of environments)
    document.setIn(["environments", name], document.createNode(settings, { flow: true }));
  const section = document.get("environments", true);
  if (isMap(section) && environments.size > 1 && workspaces.length === 0)
    section.commentBefore = " To have the account checked, add `detect: aws`, and give each its `match`.";
  return document.toString({ lineWidth: 0 });
}

function filesIn(root: string, folder: string): string[] {
  const path = join(root, folder);
  if (!existsSync(path) || !statSync(path).isDirectory()) return [];
  const entries = readdirSync(path, { withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map(({ name }) => join(folder, name)).sort();
}

/** An executable script that hands its arguments to Terraform. It is read, and never run before the user agrees. */
function findWrapper(root: string): string | undefined {
  const isWrapper = (file: string): boolean => {
    const { mode, size } = statSync(join(root, file));
    const isSmallProgram = (mode & 0o111) !== 0 && size < 100_000;
    return isSmallProgram && HANDS_ON_ARGUMENTS.test(readFileSync(join(root, file), "utf8"));
  };
  const found = WRAPPER_FOLDERS.flatMap((folder) => filesIn(root, folder)).find(isWrapper);
  return found === undefined ? undefined : `./${found}`;
}

/** Empty where there is only the default one, or the backend has none. */
async function listWorkspaces(root: string): Promise<string[]> {
  try {
    const { exitCode, stdout } = await openTerraform({ cwd: root }).run(["workspace", "list"]);
    const names = exitCode === 0 ? stdout.split(/[\s*]+/) : [];
    return names.filter((name) => /^[A-Za-z0-9][\w.-]*$/.test(name) && name !== "default");
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** By the name of the environment: `prod` for `env/prod.tfvars`. */
function findVarFiles(root: string): Map<string, string> {
  const files = VAR_FOLDERS.flatMap((folder) => filesIn(root, folder))
    .filter((file) => VAR_FILE.test(file) && !NOT_AN_ENVIRONMENT.test(basename(file)))
    .sort((a, b) => dirname(b).localeCompare(dirname(a)));
  const named = files.map((file) => [basename(file).replace(VAR_FILE, ""), file] as const);
  return new Map(named.filter(([name]) => /^[A-Za-z0-9][\w.-]*$/.test(name)));
}

function describeEnvironments(
  varFiles: ReadonlyMap<string, string>,
  workspaces: readonly string[],
): Map<string, Proposed> {
  const shared = [...varFiles].filter(([name]) => SHARED.test(name)).map(([, file]) => file);
  const names = workspaces.length ? workspaces : [...varFiles.keys()].filter((name) => !SHARED.test(name));
  const stageOf = (name: string): number => STAGES.findIndex((stage) => stage.test(name.toLowerCase()));
  const ordered = names.toSorted((a, b) => stageOf(a) - stageOf(b) || a.localeCompare(b));
  if (ordered.length === 0 && shared.length) return new Map([["default", { varFile: shared }]]);

  const describe = (name: string): Proposed => {
    const files = [...shared, varFiles.get(name)].filter((file) => file !== undefined);
    const after = ordered.findLast((other) => stageOf(other) < stageOf(name));
    return {
      ...(workspaces.length > 0 && { match: name }),
      ...(files.length > 0 && { varFile: files.length === 1 ? files[0] : files }),
      ...(after !== undefined && { after }),
    };
  };
  return new Map(ordered.map((name) => [name, describe(name)]));
}
