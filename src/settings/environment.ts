// Works out the settings of one environment, by merging its section of tfmend.yaml with the top of the file:
//
//   terraform: [./tf.sh]
//   environments:
//     prod: { varFile: prod.tfvars, after: test }
//   ->
//   { name: "prod", after: "test", runner: { terraform: ["./tf.sh"], varFiles: ["prod.tfvars"], ... }, ... }
import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import { formatList, oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { Runner } from "./runner.js";
import { type Answers, joinAnswers, type Settings } from "./settings.js";

/**
 * The settings of one environment. `Answers` supplies the user's recorded answers: `decisions`, `accept`, `hold`,
 * `keepLive` and `omit`.
 */
export interface Environment extends Answers {
  readonly name: string;
  /** The environment's root module, relative to the current folder. It is set only if tfmend.yaml uses `dir`. */
  readonly root?: string | undefined;
  /** The files and KEY=VALUE pairs that `terraform init` gets as `-backend-config`. */
  readonly backendConfig?: readonly string[] | undefined;
  /** The environment that must be done before this one may run or push. */
  readonly after: string | undefined;
  /** How to run Terraform in this environment, and how to check that the user is signed in to it. */
  readonly runner: Runner;
}

/** Returns the names of the environments in tfmend.yaml, or `["default"]` if it lists none. */
export function environmentNames({ environments }: Settings): string[] {
  const names = Object.keys(environments);
  return names.length ? names : ["default"];
}

/**
 * Returns the settings of the environment with this name. Without a name, it returns only the settings at the top of
 * the file. It does not run `detect`, so it does not check that the user is really in that environment.
 */
export function environmentFromSettings(settings: Settings, name?: string): Environment {
  const names = environmentNames(settings);
  if (name !== undefined && !names.includes(name)) {
    throw new UserError("unknown-environment", `There is no environment ${oneLine(name)}.`, {
      help: `Use ${formatList(names, "or")}, or add it under \`environments\` in tfmend.yaml.`,
    });
  }
  const section = name === undefined ? undefined : settings.environments[name];
  // `folder` is the folder of tfmend.yaml. It is set only if some environment has a `dir`, and only then do paths
  // need adjusting.
  const { folder } = settings;
  const root = folder && section && resolve(folder, section.dir ?? ".");
  const adjustPath = (path: string): string => (folder && root ? pathFromRoot(root, folder, path) : path);
  // In a command, only a word with a slash is a path: `./tf.sh` is one, and `tofu` is not.
  const adjustCommand = (words: readonly string[]): string[] =>
    words.map((word) => (word.includes("/") ? adjustPath(word) : word));
  const terraform = settings.terraform && adjustCommand(settings.terraform);
  const detect =
    typeof settings.detect === "object" && "command" in settings.detect
      ? { command: adjustCommand(settings.detect.command) }
      : settings.detect;
  return {
    name: name ?? "default",
    root: root && (relative(".", root) || "."),
    backendConfig: section?.backendConfig?.map(adjustPath),
    after: section?.after,
    ...joinAnswers(settings, section),
    runner: {
      terraform,
      varFiles: (section?.varFile ?? []).map(adjustPath),
      workspace: section?.workspace,
      // The environment "default" has no section, and so no name to pass as --env.
      environment: section && name,
      // Without `match`, the identity that `detect` finds must be the environment's name.
      identity: detect && section && name ? { detect, match: section.match ?? [name] } : undefined,
    },
  };
}

/**
 * Returns a path from tfmend.yaml as seen from the environment's root module, in which Terraform runs. If the named
 * file is not in the root module but is beside tfmend.yaml, the path is adjusted: `tf.sh` becomes `../tf.sh` for
 * `dir: prod`.
 */
function pathFromRoot(root: string, settingsFolder: string, path: string): string {
  const besideSettings = resolve(settingsFolder, path);
  if (isAbsolute(path) || existsSync(resolve(root, path)) || !existsSync(besideSettings)) return path;
  return relative(root, besideSettings);
}
