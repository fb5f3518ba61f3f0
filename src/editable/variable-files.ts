// `tfmend fix` adds a test for null to an expression only if a variable in it can be null. A `.tfvars` file with
// `ttl = null` is one sign of that, and this file reads those assignments.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { groupBy } from "../base/group-by.js";
import { parseBlocks } from "../hcl/syntax.js";

/**
 * Reads the `.tfvars` files in the root module's folder and in the folders directly inside it. Returns a function that
 * lists the expressions which the files assign to a variable. The files are only a hint, so one that cannot be read is
 * skipped.
 */
export async function readVariableFiles(rootFolder: string): Promise<(variable: string) => readonly string[]> {
  const children = await readdir(rootFolder, { withFileTypes: true });
  const subfolders = children
    .filter((child) => child.isDirectory() && !child.name.startsWith("."))
    .map(({ name }) => join(rootFolder, name));

  const texts: string[] = [];
  for (const folder of [rootFolder, ...subfolders]) {
    const names = await readdir(folder).catch(() => []);
    for (const fileName of names.filter((name) => name.endsWith(".tfvars")))
      texts.push(await readText(join(folder, fileName)).catch(() => ""));
  }
  // `parseBlocks` returns only blocks, so each file is wrapped in one.
  const assignments = texts.flatMap((text) => parseBlocks(`inputs {\n${text}\n}`)?.[0]?.members ?? []);
  const byVariable = groupBy(assignments, ({ name }) => name);
  return (variable) => (byVariable.get(variable) ?? []).map(({ value }) => value.text);
}

async function readText(path: string): Promise<string> {
  return decodeText(await readFile(path), path);
}
