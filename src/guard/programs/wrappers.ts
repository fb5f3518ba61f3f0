// A wrapper is the user's own command for running Terraform, set in tfmend.yaml as `terraform: [./tf.sh]`.
// `tfmend guard` must know the wrapper in order to deny a code assistant's `./tf.sh apply`. The guard runs before every
// shell command, so this file avoids loading the YAML parser if it can.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeText } from "../../base/files/decode-text.js";
import { isObject } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { isFlag, programName } from "../words.js";
import { isLauncher } from "./launchers.js";

interface SettingsFile {
  readonly path: string;
  readonly text: string;
  /**
   * Every word of the file, as a program name: `./tf.sh` is `tf.sh`. A name that is not among them cannot be the
   * wrapper.
   */
  readonly names: ReadonlySet<string>;
}

/** These programs do much besides running Terraform, so the wrapper `[just, infra]` is recognised by `infra`. */
const TASK_RUNNERS = /^(?:make|just|task|npm|pnpm|yarn)$/;

/** Reads the tfmend.yaml files that are in these folders or above them. */
export function findSettingsFiles(folders: readonly string[]): SettingsFile[] {
  const paths = new Set(folders.flatMap(folderAndParents).map((folder) => join(folder, "tfmend.yaml")));
  return [...paths].filter(existsSync).map((path) => {
    const text = decodeText(readFileSync(path), path);
    return { path, text, names: new Set(text.split(/[\s,"'[\]]+/).map(programName)) };
  });
}

/** Whether any of the files sets a wrapper with this name. A file in which the name does not appear is not parsed. */
export async function isWrapper(name: string, files: readonly SettingsFile[]): Promise<boolean> {
  for (const file of files.filter(({ names }) => names.has(name))) {
    const wrapper = readSimpleWrapper(file.text) ?? (await readWrapperWithParser(file));
    if (identifyingName(wrapper) === name) return true;
  }
  return false;
}

function folderAndParents(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...folderAndParents(dirname(folder))];
}

/**
 * Reads the `terraform:` key without the YAML parser, which takes 20 ms to load. Returns undefined unless the value is
 * a simple word or a list of simple words.
 */
function readSimpleWrapper(text: string): string[] | undefined {
  // The value is the rest of the key's line, and the following lines that are empty or start with a space, `#` or `-`.
  const valueWithComments = /^terraform:((?: .*)?(?:\n(?:[ #-].*)?)*)/m.exec(text)?.[1] ?? "";
  const value = valueWithComments.replace(/(?:^|\s)#.*/g, "").trim();
  // A simple word has only letters, digits and `_./-`, and may be in quotes.
  const words = splitYamlList(value).map((item) => /^(["']?)([\w./-]+)\1$/.exec(item.trim())?.[2]);
  return words.every((word) => word !== undefined) ? words : undefined;
}

/** Splits `[a, b]`, or lines that start with `- `, into items. Any other value is one item. */
function splitYamlList(value: string): string[] {
  const insideBrackets = /^\[(.*)\]$/.exec(value)?.[1];
  if (insideBrackets !== undefined) return insideBrackets.split(",");
  return value.startsWith("- ") ? value.slice(2).split(/\n *- /) : [value];
}

/**
 * Reads the `terraform:` key with the YAML parser. The other keys are not validated: that is slow, and a mistake in
 * them is no reason to deny a command.
 */
async function readWrapperWithParser({ path, text }: SettingsFile): Promise<string[]> {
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
  if (!isObject(settings)) return [];
  return [settings.terraform].flat().filter((word) => typeof word === "string");
}

/**
 * Returns the name by which a wrapper is recognised in a command. That is the first word: `tf.sh` in `[./tf.sh, prod]`.
 * If that word only starts other programs, the name is the first script (`tf.sh` in `[bash, tf.sh]`), or else the last
 * word (`infra` in `[docker, compose, run, infra]`).
 */
function identifyingName(wrapper: readonly string[]): string | undefined {
  const names = wrapper.filter((word) => !isFlag(word)).map(programName);
  const [first] = names;
  if (first === undefined) return undefined;
  if (!isLauncher(first) && !TASK_RUNNERS.test(first)) return first;
  return names.find((name) => /\.(?:sh|bash|py|rb|[cm]?js|ts|ps1)$/.test(name)) ?? names.at(-1);
}
