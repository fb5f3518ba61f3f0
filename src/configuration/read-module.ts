// Reads the blocks in one module's directory, from the files that Terraform or OpenTofu would read. For example, of
// main.tf, main.tf~ and prod_override.tf, it reads main.tf, skips the editor's backup, and merges the arguments in
// prod_override.tf into the blocks of main.tf.
import { readdir, stat } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { errorCode, UserError } from "../base/user-error.js";
import { type BlockSummary, invalidConfiguration } from "./block-summary.js";
import type { ModuleConfig, ProviderBlock, ResourceBlock } from "./configuration.js";
import { initialisedWith } from "./initialised-with.js";
import { findAliases } from "./local-aliases.js";
import { parseHclJson } from "./parse-hcl-json.js";
import { parseHcl } from "./parse-hcl.js";
import { toImportBlock, toMovedBlock, toRemovedBlock } from "./refactoring-blocks.js";

/** A module's directory. */
export interface ModuleFolder {
  /** The directory's absolute path. */
  readonly path: string;
  /** The directory's path relative to the root module, such as `modules/site`. */
  readonly directory: string;
  /** The name that messages use for the directory. */
  readonly displayName: string;
  /** Whether Terraform downloads the module. */
  readonly isRemote: boolean;
}

/** The blocks of one directory. Whether the module is remote depends on the call, so `toModuleConfig` adds that. */
export interface ParsedModule extends Omit<ModuleConfig, "remote"> {
  /** The `source` of each `module` block, by the block's name. */
  readonly calls: ReadonlyMap<string, string>;
}

const ROOT_HELP = "Name the root module's directory, which holds its .tf files.";

/**
 * Matches `main.tf`, `main.tofu` and their `.json` forms. Editors' backups and lock files (`main.tf~`, `#main.tf#`,
 * `.#main.tf`) do not match, and Terraform skips them too.
 */
const CONFIGURATION_FILE = /^[^.].*\.(?:tf|tofu)(?:\.json)?$/s;
const TOFU_FILE = /\.tofu(?:\.json)?$/;
const OVERRIDE_FILE = /(?:^|_)override\.(?:tf|tofu)(?:\.json)?$/;

/** Reads the blocks in a module's directory, but not the modules that those blocks call. */
export async function readModule(folder: ModuleFolder): Promise<ParsedModule> {
  const { path, directory } = folder;
  const ordinaryFiles: BlockSummary[][] = [];
  const overrideFiles: BlockSummary[][] = [];
  for (const name of await listConfigurationFiles(path, folder.displayName)) {
    const file = posix.join(directory, name);
    const text = decodeText(await readInput(join(path, name), "a configuration file"), file);
    const blocks = name.endsWith(".json") ? parseHclJson(text, file) : parseHcl(text, file);
    if (isOverrideFile(name)) overrideFiles.push(blocks);
    else ordinaryFiles.push(blocks);
  }
  return toParsedModule(directory, ordinaryFiles.flat(), overrideFiles.flat());
}

/** Builds a module from the blocks of its ordinary files, and the `overrides` from its override files. */
export function toParsedModule(
  directory: string,
  blocks: readonly BlockSummary[],
  overrides: readonly BlockSummary[],
): ParsedModule {
  const ofType = (wanted: string): BlockSummary[] => blocks.filter(({ type }) => type === wanted);
  // A `module` block has 1 label, and a `resource` block has 2.
  const calls = applyOverrides(ofType("module"), overrides, 1);
  return {
    directory,
    resources: applyOverrides(ofType("resource"), overrides, 2).map(toResourceBlock),
    providers: [...blocks, ...overrides].filter(({ type }) => type === "provider").map(toProviderBlock),
    moved: ofType("moved").map(toMovedBlock),
    removed: ofType("removed").map(toRemovedBlock),
    imports: ofType("import").map(toImportBlock),
    aliases: findAliases([...blocks, ...overrides]),
    calls: new Map(calls.map(({ labels: [name = ""], attributes }) => [name, attributes.get("source") ?? ""])),
  };
}

export function toModuleConfig(
  { directory, resources, providers, moved, removed, imports, aliases }: ParsedModule,
  { isRemote }: ModuleFolder,
): ModuleConfig {
  return { directory, resources, providers, moved, removed, imports, aliases, remote: isRemote };
}

/**
 * Lists the names of the configuration files in a directory, sorted. `.tofu` files are left out if Terraform, and not
 * OpenTofu, runs the module. Throws a `UserError` that calls the directory `displayName` if there are none.
 */
export async function listConfigurationFiles(path: string, displayName: string): Promise<string[]> {
  const allNames = await readdir(path).catch((cause: unknown) => {
    throw directoryError(displayName, cause);
  });
  const matching = allNames.filter((name) => CONFIGURATION_FILE.test(name));
  const ignoresTofu = matching.some((name) => TOFU_FILE.test(name)) && isRunByTerraform(path);
  const candidates = ignoresTofu ? matching.filter((name) => !TOFU_FILE.test(name)) : matching;
  const fileNames: string[] = [];
  for (const name of candidates.sort()) {
    // A broken symbolic link is kept, so that reading it fails. Skipping it would silently hide its blocks.
    const stats = await stat(join(path, name)).catch(() => undefined);
    if (!stats || stats.isFile()) fileNames.push(name);
  }
  if (fileNames.length === 0) {
    const message = `${displayName} holds no Terraform configuration files.`;
    throw new UserError("no-configuration", message, { help: ROOT_HELP });
  }
  return selectConfigurationFiles(fileNames);
}

/**
 * Returns the file names that OpenTofu would read, sorted. A .tofu file hides the .tf file of the same name.
 *
 *   ["main.tf", "main.tofu", "dns.tf", "README.md"]  ->  ["dns.tf", "main.tofu"]
 */
export function selectConfigurationFiles(names: readonly string[]): string[] {
  const isHidden = (name: string): boolean => {
    const tofuName = name.replace(/\.tf(?=(?:\.json)?$)/, ".tofu");
    return tofuName !== name && names.includes(tofuName);
  };
  return names.filter((name) => CONFIGURATION_FILE.test(name) && !isHidden(name)).sort();
}

/** Returns whether Terraform treats a file as an override file, such as `override.tf` or `prod_override.tf.json`. */
export function isOverrideFile(name: string): boolean {
  return OVERRIDE_FILE.test(posix.basename(name));
}

/** Returns whether Terraform, and not OpenTofu, wrote the nearest lock file in a folder or above it. */
function isRunByTerraform(folder: string): boolean {
  const program = initialisedWith(folder);
  if (program) return program === "terraform";
  return dirname(folder) !== folder && isRunByTerraform(dirname(folder));
}

/** Converts a system error from reading a module's directory to a `UserError`. */
export function directoryError(displayName: string, cause: unknown): UserError {
  const code = errorCode(cause);
  if (code === "ENOENT")
    return new UserError("no-such-directory", `${displayName} does not exist.`, { help: ROOT_HELP, cause });
  if (code === "ENOTDIR")
    return new UserError("not-a-directory", `${displayName} is not a directory.`, { help: ROOT_HELP, cause });
  return new UserError("unreadable", `${displayName} cannot be read (${code ?? "unknown cause"}).`, {
    help: "Check its path and permissions.",
    cause,
  });
}

/**
 * Merges the arguments of each override into the block with the same type and labels. An override without such a block
 * is ignored, because an override file declares nothing itself. Throws if a block does not have `labelCount` labels.
 */
function applyOverrides(
  blocks: readonly BlockSummary[],
  overrides: readonly BlockSummary[],
  labelCount: number,
): BlockSummary[] {
  const headerOf = ({ type, labels }: BlockSummary): string => JSON.stringify([type, labels]);
  const byHeader = new Map<string, BlockSummary>();
  for (const block of blocks) {
    if (block.labels.length !== labelCount) {
      throw invalidConfiguration(block, `a ${block.type} block with the wrong number of labels`);
    }
    if (!byHeader.has(headerOf(block))) byHeader.set(headerOf(block), block);
  }
  for (const override of overrides) {
    const overriddenBlock = byHeader.get(headerOf(override));
    if (!overriddenBlock) continue;
    const attributes = new Map([...overriddenBlock.attributes, ...override.attributes]);
    byHeader.set(headerOf(overriddenBlock), { ...overriddenBlock, attributes });
  }
  return [...byHeader.values()];
}

function toProviderBlock({ labels: [name = ""], attributes, file, line }: BlockSummary): ProviderBlock {
  return { file, line, name, arguments: [...attributes.keys()] };
}

function toResourceBlock({ labels: [type = "", name = ""], attributes, file, line }: BlockSummary): ResourceBlock {
  const repetition = (["for_each", "count"] as const).find((attribute) => attributes.has(attribute));
  return { file, line, type, name, repetition, arguments: [...attributes.keys()] };
}
