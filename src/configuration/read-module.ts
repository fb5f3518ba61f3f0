import { readdir, stat } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { errorCode, UserError } from "../base/user-error.js";
import { type BlockHeader, invalidConfiguration } from "./block.js";
import type { ModuleConfig, ProviderBlock, ResourceBlock } from "./configuration.js";
import { initialisedWith } from "./initialised-with.js";
import { findAliases } from "./local-aliases.js";
import { parseHclJson } from "./parse-hcl-json.js";
import { parseHcl } from "./parse-hcl.js";
import { toImportBlock, toMovedBlock, toRemovedBlock } from "./refactoring-blocks.js";

/** A module's directory. */
export interface Folder {
  readonly path: string;
  /** Relative to the root module. */
  readonly directory: string;
  /** What a message calls it. */
  readonly shown: string;
  readonly isRemote: boolean;
}

export interface Module extends Omit<ModuleConfig, "remote"> {
  /** The `source` of each module call, by the call's name. */
  readonly calls: ReadonlyMap<string, string>;
}

const ROOT_HELP = "Name the root module's directory, which holds its .tf files.";

/** Editors' backups and lock files (`main.tf~`, `#main.tf#`, `.#main.tf`) do not match, and Terraform skips them too. */
const CONFIGURATION_FILE = /^[^.].*\.(?:tf|tofu)(?:\.json)?$/s;
const TOFU_FILE = /\.tofu(?:\.json)?$/;
const OVERRIDE_FILE = /(?:^|_)override\.(?:tf|tofu)(?:\.json)?$/;

/** The blocks of one directory. */
export async function readModule({ path, directory, shown }: Folder): Promise<Module> {
  const primary: BlockHeader[][] = [];
  const overrides: BlockHeader[][] = [];
  for (const name of await configurationFiles(path, shown)) {
    const file = posix.join(directory, name);
    const text = decodeText(await readInput(join(path, name), "a configuration file"), file);
    const blocks = name.endsWith(".json") ? parseHclJson(text, file) : parseHcl(text, file);
    (isOverrideFile(name) ? overrides : primary).push(blocks);
  }
  return toModule(directory, primary.flat(), overrides.flat());
}

export function toModule(
  directory: string,
  blocks: readonly BlockHeader[],
  overriding: readonly BlockHeader[],
): Module {
  const ofType = (wanted: string): BlockHeader[] => blocks.filter(({ type }) => type === wanted);
  const calls = overridden(ofType("module"), overriding, 1);
  return {
    directory,
    resources: overridden(ofType("resource"), overriding, 2).map(toResourceBlock),
    providers: [...blocks, ...overriding].filter(({ type }) => type === "provider").map(toProviderBlock),
    moved: ofType("moved").map(toMovedBlock),
    removed: ofType("removed").map(toRemovedBlock),
    imports: ofType("import").map(toImportBlock),
    aliases: findAliases([...blocks, ...overriding]),
    calls: new Map(calls.map(({ labels: [name = ""], attributes }) => [name, attributes.get("source") ?? ""])),
  };
}

export function toModuleConfig(
  { directory, resources, providers, moved, removed, imports, aliases }: Module,
  { isRemote }: Folder,
): ModuleConfig {
  return { directory, resources, providers, moved, removed, imports, aliases, remote: isRemote };
}

/** The names that the program which runs this module would read. */
export async function configurationFiles(path: string, shown: string): Promise<string[]> {
  const entries = await readdir(path).catch((cause: unknown) => {
    throw unlistable(shown, cause);
  });
  const files = entries.filter((entry) => CONFIGURATION_FILE.test(entry));
  const ignoresTofu = files.some((name) => TOFU_FILE.test(name)) && isRunByTerraform(path);
  const names = new Set<string>();
  for (const name of files.filter((entry) => !(ignoresTofu && TOFU_FILE.test(entry))).sort()) {
    // A dangling link stays in, so that reading it fails: skipping it would hide its blocks.
    const info = await stat(join(path, name)).catch(() => undefined);
    if (!info || info.isFile()) names.add(name);
  }
  if (names.size === 0) {
    throw new UserError("no-configuration", `${shown} holds no Terraform configuration files.`, { help: ROOT_HELP });
  }
  return configurationNames([...names]);
}

/** Those of some names that OpenTofu would read. A .tofu file hides the .tf file of its name. */
export function configurationNames(names: readonly string[]): string[] {
  const isHidden = (name: string): boolean => {
    const hiding = name.replace(/\.tf(?=(?:\.json)?$)/, ".tofu");
    return hiding !== name && names.includes(hiding);
  };
  return names.filter((name) => CONFIGURATION_FILE.test(name) && !isHidden(name)).sort();
}

export function isOverrideFile(name: string): boolean {
  return OVERRIDE_FILE.test(posix.basename(name));
}

/** Terraform does not read .tofu files. The nearest lock file tells which program runs a module. */
function isRunByTerraform(folder: string): boolean {
  const program = initialisedWith(folder);
  if (program) return program === "terraform";
  return dirname(folder) !== folder && isRunByTerraform(dirname(folder));
}

export function unlistable(shown: string, cause: unknown): UserError {
  const code = errorCode(cause);
  if (code === "ENOENT")
    return new UserError("no-such-directory", `${shown} does not exist.`, { help: ROOT_HELP, cause });
  if (code === "ENOTDIR")
    return new UserError("not-a-directory", `${shown} is not a directory.`, { help: ROOT_HELP, cause });
  return new UserError("unreadable", `${shown} cannot be read (${code ?? "unknown cause"}).`, {
    help: "Check its path and permissions.",
    cause,
  });
}

/** An override file changes the attributes of a block that another file declares. It declares nothing itself. */
function overridden(
  blocks: readonly BlockHeader[],
  overrides: readonly BlockHeader[],
  labelCount: number,
): BlockHeader[] {
  const headerOf = ({ type, labels }: BlockHeader): string => JSON.stringify([type, labels]);
  const byHeader = new Map<string, BlockHeader>();
  for (const block of blocks) {
    if (block.labels.length !== labelCount) {
      throw invalidConfiguration(block, `a ${block.type} block with the wrong number of labels`);
    }
    if (!byHeader.has(headerOf(block))) byHeader.set(headerOf(block), block);
  }
  for (const override of overrides) {
    const base = byHeader.get(headerOf(override));
    if (base)
      byHeader.set(headerOf(base), { ...base, attributes: new Map([...base.attributes, ...override.attributes]) });
  }
  return [...byHeader.values()];
}

function toProviderBlock({ labels: [name = ""], attributes, file, line }: BlockHeader): ProviderBlock {
  return { file, line, name, arguments: [...attributes.keys()] };
}

function toResourceBlock({ labels: [type = "", name = ""], attributes, file, line }: BlockHeader): ResourceBlock {
  const repetition = (["for_each", "count"] as const).find((attribute) => attributes.has(attribute));
  return { file, line, type, name, repetition, arguments: [...attributes.keys()] };
}
