import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { isObject } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import { startsOthers } from "./launchers.js";
import { isFlag, programName } from "./words.js";

interface SettingsFile {
  readonly path: string;
  readonly text: string;
  readonly names: ReadonlySet<string>;
}

/** Task runners and the like, which do much besides running Terraform. */
const RUNNERS = /^(?:make|just|task|npm|pnpm|yarn)$/;

/** The tfmend.yaml files in some folders and above them. */
export function settingsAround(folders: readonly string[]): SettingsFile[] {
  const paths = new Set(folders.flatMap(ancestry).map((folder) => join(folder, "tfmend.yaml")));
  return [...paths].filter(existsSync).map((path) => {
    const text = decodeText(readFileSync(path), path);
    return { path, text, names: new Set(text.split(/[\s,"'[\]]+/).map(programName)) };
  });
}

/** Whether a name is that of the `terraform:` wrapper. A file that lacks the name is not parsed. */
export async function isWrapper(name: string, files: readonly SettingsFile[]): Promise<boolean> {
  for (const file of files.filter(({ names }) => names.has(name))) {
    if (nameOf(plainWrapperIn(file.text) ?? (await wrapperIn(file))) === name) return true;
  }
  return false;
}

function ancestry(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...ancestry(dirname(folder))];
}

/** The usual spellings, one line or a list of simple words, without the YAML parser and its 20 ms of loading. */
function plainWrapperIn(text: string): string[] | undefined {
  const value =
    /^terraform:((?: .*)?(?:\n(?:[ #-].*)?)*)/m
      .exec(text)?.[1]
      ?.replace(/(?:^|\s)#.*/g, "")
      .trim() ?? "";
  const items =
    /^\[(.*)\]$/.exec(value)?.[1]?.split(",") ?? (value.startsWith("- ") ? value.slice(2).split(/\n *- /) : [value]);
  const words = items.map((item) => /^(["']?)([\w./-]+)\1$/.exec(item.trim())?.[2]);
  return words.every((word) => word !== undefined) ? words : undefined;
}

/** Reads that one key alone: checking the rest is slow, and a mistake there is no reason to deny a command. */
async function wrapperIn({ path, text }: SettingsFile): Promise<string[]> {
  const { default: yaml } = await import("yaml");
  let settings: unknown;
  try {
    settings = yaml.parse(text, { schema: "failsafe", merge: true, logLevel: "error" });
  } catch (cause) {
    throw new UserError("invalid-yaml", `${path} is not valid YAML, so the Terraform wrapper is not known.`, {
      help: "Correct the file.",
      cause,
    });
  }
  return (isObject(settings) ? [settings.terraform].flat() : []).filter((word) => typeof word === "string");
}

/** The word that marks a wrapper: `tf.sh` in `[./tf.sh, prod]` and `[bash, tf.sh]`, `infra` in `[docker, compose, run, infra]`. */
function nameOf(wrapper: readonly string[]): string | undefined {
  const names = wrapper.filter((word) => !isFlag(word)).map(programName);
  const [first] = names;
  if (first === undefined || !(startsOthers(first) || RUNNERS.test(first))) return first;
  return names.find((name) => /\.(?:sh|bash|py|rb|[cm]?js|ts|ps1)$/.test(name)) ?? names.at(-1);
}
