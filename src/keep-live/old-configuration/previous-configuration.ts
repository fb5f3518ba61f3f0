import { readdir, readFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { decodeText } from "../../base/files/decode-text.js";
import { groupBy } from "../../base/group-by.js";
import { configurationFiles, configurationNames } from "../../configuration/read-module.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import type { EditableConfiguration, EditableModule } from "../../editable/editable-configuration.js";
import { parseBlocks } from "../../hcl/syntax.js";
import type { Address } from "../../state/address.js";
import { namesAt, revisionBefore, textAt } from "./git-history.js";

/** The `resource` block that an entry of the state had before the conversion. */
export type FindOldBlock = (address: Address) => ParsedBlock | undefined;

/**
 * Looks in `from`, or else in git's history and in the converter's backups, and then in the blocks that the converter
 * turned into comments. Whoever takes an expression from there must check it against the state.
 */
export async function readPrevious(
  configuration: EditableConfiguration,
  addresses: readonly Address[],
  from: string | undefined,
): Promise<FindOldBlock> {
  if (from !== undefined) await configurationFiles(from, from);
  const byModule = groupBy(addresses, (address) => configuration.moduleAt(address.module));
  const local = configuration.modules.filter((module) => byModule.has(module) && !module.folder.isRemote);
  const labelsIn = (module: EditableModule): Set<string> => new Set(byModule.get(module)?.map(labelOf));
  const root = configuration.root.folder.path;
  const wanted = new Map(local.map((module) => [module.folder.directory, labelsIn(module)]));
  const revision = from === undefined && wanted.size > 0 ? await revisionBefore(root, wanted) : undefined;

  const blocks = new Map<EditableModule | undefined, Map<string, ParsedBlock>>();
  for (const module of local) {
    const { directory, path } = module.folder;
    const texts = [
      ...(from === undefined ? [] : await textsIn(join(from, directory), configurationNames)),
      ...(revision === undefined ? [] : await textsAt(root, revision, directory)),
      ...(await textsIn(path, (names) => names.filter((name) => name.endsWith(".tf.backup")).sort())),
      ...module.files.flatMap(({ text }) => commentedOut(text)),
    ];
    const resources = texts.flatMap((text) =>
      (parseBlocks(text) ?? []).filter(({ type }) => type === "resource").map((syntax) => ({ text, syntax })),
    );
    // Of several blocks for one resource, the first counts.
    const labelled = resources.map((one) => [one.syntax.labels.map(({ name }) => name).join("."), one] as const);
    blocks.set(module, new Map(labelled.reverse()));
  }
  return (address) => blocks.get(configuration.moduleAt(address.module))?.get(labelOf(address));
}

function labelOf({ type, name }: Address): string {
  return `${type}.${name}`;
}

/** A module may be new since then, so a folder or a file that cannot be read is passed over. */
async function textsIn(path: string, choose: (names: string[]) => string[]): Promise<string[]> {
  const read = (name: string): Promise<string> =>
    readFile(join(path, name))
      .then((bytes) => decodeText(bytes, name))
      .catch(() => "");
  return Promise.all(choose(await readdir(path).catch(() => [])).map(read));
}

async function textsAt(root: string, revision: string, directory: string): Promise<string[]> {
  const texts: string[] = [];
  for (const name of configurationNames(await namesAt(root, revision, directory)))
    texts.push((await textAt(root, revision, posix.join(directory, name))).replaceAll("\r\n", "\n"));
  return texts;
}

/** The converter keeps a block that it cannot place in a comment, with a star before each line. */
function commentedOut(text: string): string[] {
  const comments = text.replaceAll("\r\n", "\n").matchAll(/\/\*\* MIGRATION_WARNING:.*\n((?:[ \t]*\*(?!\/).*\n)+)/g);
  return [...comments].map(([, lines = ""]) => lines.replace(/^[ \t]*\* {0,2}/gm, ""));
}
