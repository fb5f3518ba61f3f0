import { isUtf8 } from "node:buffer";
import { join, posix } from "node:path";
import { decodeText } from "../../base/files/decode-text.js";
import { readInput } from "../../base/files/read-input.js";
import { invalidConfiguration } from "../../terraform/config/block.js";
import { configurationFiles, type Folder } from "../../terraform/config/read-module.js";
import { blocksOrErrorLine, parseBlocks } from "../../terraform/hcl/syntax.js";
import { isValidHcl } from "../../terraform/hcl/tree.js";
import { blocksOfJson } from "./from-json.js";
import { layOut } from "./layout.js";
import { type FileFacts, SourceFile } from "./source-file.js";

/** What stands for a list that the converter has cut short, until it is restored. */
export const LOST_LIST = "tfmend_lost_list";

/** `lists` names the arguments that the converter is known to break. */
export async function readFiles(folder: Folder, lists: readonly string[]): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  for (const name of await configurationFiles(folder.path, folder.shown))
    files.push(await readOne(folder, name, lists));
  return files;
}

async function readOne(folder: Folder, base: string, lists: readonly string[]): Promise<SourceFile> {
  const [path, name] = [join(folder.path, base), posix.join(folder.directory, base)];
  const bytes = await readInput(path, "a configuration file");
  const decoded = decodeText(bytes, name);
  const isPlain = isUtf8(bytes) && !bytes.includes(0);
  const onDisk = isPlain ? Buffer.from(bytes).toString("utf8") : decoded;
  const facts = { name, path, onDisk, lockedBecause: whyLocked(folder, base, isPlain) };
  if (base.endsWith(".json")) return fromJson(facts, decoded);

  // After a first phase, tf-migrate stops with a zone's settings in comments. They are still the configuration.
  const whole = onDisk.replace(/^# tf-migrate:(?: |(?=\r?$))/gm, "");
  const restored = whole === onDisk ? undefined : parseBlocks(whole);
  if (restored) return new SourceFile(facts, whole, restored);
  const blocks = parseBlocks(onDisk);
  if (blocks) return new SourceFile(facts, onDisk, blocks);
  const marked = markLostLists(onDisk, lists);
  // An unclosed bracket also made the converter indent the rest of the file.
  const mended = layOut(marked);
  const mendedBlocks = parseBlocks(mended);
  if (mendedBlocks) return new SourceFile(facts, mended, mendedBlocks);
  const line = blocksOrErrorLine(decoded);
  throw invalidConfiguration({ file: name, line: typeof line === "number" ? line : 1 });
}

function whyLocked({ isRemote }: Folder, name: string, isPlain: boolean): string | undefined {
  if (isRemote) return "It is in a remote module, so make the change in that module's source.";
  if (name.endsWith(".json")) return "tfmend does not edit JSON, so make the change there in JSON's spelling.";
  return isPlain ? undefined : "The file is not UTF-8, so save it as that, or make the change yourself.";
}

function fromJson(facts: FileFacts, json: string): SourceFile {
  let text = "";
  const blocks = blocksOfJson(json, facts.name).map(({ hcl, line }) => {
    const start = text.length;
    text += `${hcl}\n`;
    return { start, end: start + hcl.length, line };
  });
  return new SourceFile(facts, text, blocks);
}

/** The converter cuts a list of IDs at the first `]` or comma inside an item, which leaves no valid HCL to parse. */
function markLostLists(text: string, lists: readonly string[]): string {
  const item = String.raw`\s*\{\s*id\s*=(?:[^\n]*\n){1,8}?\s*\w+\s*= \d+\s*\},?`;
  return lists.reduce((marked, name) => {
    const list = new RegExp(String.raw`(?<=^[ \t]*${name}[ \t]*= )\[(?:${item})+\s*\]`, "gm");
    return marked.replace(list, (found) => (isValidHcl(`x = ${found}\n`) ? found : LOST_LIST));
  }, text);
}
