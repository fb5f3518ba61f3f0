import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { groupBy } from "../base/group-by.js";
import { parseBlocks } from "../hcl/syntax.js";

/**
 * The expressions that the `.tfvars` files of a folder, and of the folders directly in it, give each variable. They only
 * show where a null can come from, so a file that cannot be read is passed over.
 */
export async function readVariableFiles(root: string): Promise<(variable: string) => readonly string[]> {
  const entries = await readdir(root, { withFileTypes: true });
  const folders = entries.filter((entry) => entry.isDirectory() && !entry.name.startsWith("."));
  const texts: string[] = [];
  for (const folder of [root, ...folders.map(({ name }) => join(root, name))]) {
    const names = await readdir(folder).catch(() => []);
    for (const name of names.filter((one) => one.endsWith(".tfvars")))
      texts.push(await readText(join(folder, name)).catch(() => ""));
  }
  const members = texts.flatMap((text) => parseBlocks(`inputs {\n${text}\n}`)?.[0]?.members ?? []);
  const byName = groupBy(members, ({ name }) => name);
  return (variable) => (byName.get(variable) ?? []).map(({ value }) => value.text);
}

async function readText(path: string): Promise<string> {
  return decodeText(await readFile(path), path);
}
