import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import { UserError } from "../base/user-error.js";
import { listed, oneLine } from "../base/text/words.js";
import type { Runner } from "./runner.js";
import { type Answers, joinAnswers, type Settings } from "./settings.js";

/** One environment, with the settings of the whole file folded in. */
export interface Environment extends Answers {
  readonly name: string;
  /** Its root module, where tfmend.yaml gives each environment a folder. */
  readonly root?: string | undefined;
  /** What `terraform init` is given as -backend-config: files, and KEY=VALUE pairs. */
  readonly backendConfig?: readonly string[] | undefined;
  readonly after: string | undefined;
  readonly runner: Runner;
}

export function environmentNames({ environments }: Settings): string[] {
  const names = Object.keys(environments);
  return names.length ? names : ["default"];
}

/** An environment by name alone, with no check of who the user is. Without a name, only the file's own settings. */
export function describeEnvironment(settings: Settings, name?: string): Environment {
  const names = environmentNames(settings);
  if (name !== undefined && !names.includes(name)) {
    throw new UserError("unknown-environment", `There is no environment ${oneLine(name)}.`, {
      help: `Use ${listed(names, "or")}, or add it under \`environments\` in tfmend.yaml.`,
    });
  }
  const own = name === undefined ? undefined : settings.environments[name];
  const { folder } = settings;
  const root = folder && own && resolve(folder, own.dir ?? ".");
  const locate = (path: string): string => (folder && root ? seenFrom(root, folder, path) : path);
  const locateWords = (words: readonly string[]): string[] =>
    words.map((word) => (word.includes("/") ? locate(word) : word));
  const terraform = settings.terraform && locateWords(settings.terraform);
  const detect =
    typeof settings.detect === "object" && "command" in settings.detect
      ? { command: locateWords(settings.detect.command) }
      : settings.detect;
  return {
    name: name ?? "default",
    root: root && (relative(".", root) || "."),
    backendConfig: own?.backendConfig?.map(locate),
    after: own?.after,
    ...joinAnswers(settings, own),
    runner: {
      terraform,
      varFiles: (own?.varFile ?? []).map(locate),
      workspace: own?.workspace,
      environment: own && name,
      identity: detect && own && name ? { detect, match: own.match ?? [name] } : undefined,
    },
  };
}

/** A path in tfmend.yaml starts in the environment's folder, or else beside the file. Terraform runs in the first. */
function seenFrom(root: string, settingsFolder: string, path: string): string {
  const beside = resolve(settingsFolder, path);
  if (isAbsolute(path) || existsSync(resolve(root, path)) || !existsSync(beside)) return path;
  return relative(root, beside);
}
