// If tf-migrate or a person has converted the configuration, expressions such as `proxied = var.proxied` may have been
// lost. This file finds the v4 text of each block, so that `tfmend fix` can restore them. That text may be outdated, so
// a caller must check an expression against the state before using it.
import { readdir, readFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { decodeText } from "../../base/files/decode-text.js";
import { groupBy } from "../../base/group-by.js";
import { listConfigurationFiles, selectConfigurationFiles } from "../../configuration/read-module.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { parseBlocks } from "../../hcl/syntax.js";
import type { Address } from "../../state/address.js";
import { findRevisionBeforeConversion, listAtRevision, readAtRevision } from "./git-history.js";

/** Returns the `resource` block that a state entry had before the conversion, if it was found. */
export type FindOldBlock = (address: Address) => ParsedBlock | undefined;

/**
 * Reads the old blocks of these addresses. It looks in these places, and the first that has a block counts:
 *
 * 1. The folder that `--from` names, or else git's history.
 * 2. The `*.tf.backup` files that tf-migrate leaves.
 * 3. The comments into which tf-migrate turns a block that it cannot convert.
 */
export async function readOldConfiguration(
  configuration: EditableConfiguration,
  addresses: readonly Address[],
  from: string | undefined,
): Promise<FindOldBlock> {
  // This throws if `--from` names a folder without a configuration.
  if (from !== undefined) await listConfigurationFiles(from, from);

  const addressesByModule = groupBy(addresses, (address) => configuration.moduleAt(address.module));
  const modules = configuration.modules.filter((module) => addressesByModule.has(module) && !module.folder.isRemote);
  const root = configuration.root.folder.path;
  const wanted = new Map(
    modules.map((module) => [module.folder.directory, new Set(addressesByModule.get(module)?.map(typeAndNameOf))]),
  );
  const revision = from === undefined && wanted.size > 0 ? await findRevisionBeforeConversion(root, wanted) : undefined;

  // The key may be undefined only so that the result of `moduleAt` can be looked up directly.
  const blocksByModule = new Map<EditableModule | undefined, Map<string, ParsedBlock>>();
  for (const module of modules) {
    const { directory, path } = module.folder;
    const texts: string[] = [];
    if (from !== undefined) texts.push(...(await readTexts(join(from, directory), selectConfigurationFiles)));
    if (revision !== undefined) texts.push(...(await readTextsAtRevision(root, revision, directory)));
    texts.push(...(await readTexts(path, backupNames)));
    texts.push(...module.files.flatMap((file) => blocksInComments(file.text)));
    blocksByModule.set(module, firstBlockOfEachResource(texts));
  }
  return (address) => blocksByModule.get(configuration.moduleAt(address.module))?.get(typeAndNameOf(address));
}

function typeAndNameOf({ type, name }: Address): string {
  return `${type}.${name}`;
}

function backupNames(names: string[]): string[] {
  return names.filter((name) => name.endsWith(".tf.backup")).sort();
}

function firstBlockOfEachResource(texts: readonly string[]): Map<string, ParsedBlock> {
  const blocks = new Map<string, ParsedBlock>();
  for (const text of texts) {
    for (const syntax of parseBlocks(text) ?? []) {
      const typeAndName = syntax.labels.map(({ name }) => name).join(".");
      if (syntax.type === "resource" && !blocks.has(typeAndName)) blocks.set(typeAndName, { text, syntax });
    }
  }
  return blocks;
}

/** A module may have been added after the conversion, so a folder or a file that cannot be read is no error. */
async function readTexts(folder: string, chooseNames: (names: string[]) => string[]): Promise<string[]> {
  const read = (name: string): Promise<string> =>
    readFile(join(folder, name))
      .then((bytes) => decodeText(bytes, name))
      .catch(() => "");
  const names = await readdir(folder).catch(() => []);
  return Promise.all(chooseNames(names).map(read));
}

async function readTextsAtRevision(root: string, revision: string, directory: string): Promise<string[]> {
  const texts: string[] = [];
  for (const name of selectConfigurationFiles(await listAtRevision(root, revision, directory))) {
    const text = await readAtRevision(root, revision, posix.join(directory, name));
    texts.push(text.replaceAll("\r\n", "\n"));
  }
  return texts;
}

/**
 * Returns the blocks that tf-migrate has turned into comments. It starts such a comment with `MIGRATION_WARNING:`, and
 * puts a `*` before each line of the block.
 */
function blocksInComments(text: string): string[] {
  const comments = text.replaceAll("\r\n", "\n").matchAll(/\/\*\* MIGRATION_WARNING:.*\n((?:[ \t]*\*(?!\/).*\n)+)/g);
  return [...comments].map(([, lines = ""]) => lines.replace(/^[ \t]*\* {0,2}/gm, ""));
}
