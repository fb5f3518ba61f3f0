import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { hasBlock } from "../hcl/without-blocks.js";

const CONFIGURATION_FILE_NAME = /^[^.].*\.(?:tf|tofu)(?:\.json)?$/s;

/** Returns true if OpenTofu encrypts the state of a root module, by TF_ENCRYPTION or by an `encryption` block. */
export async function isStateEncrypted(root: string): Promise<boolean> {
  if (process.env.TF_ENCRYPTION?.trim()) return true;
  const names = (await readdir(root)).filter((name) => CONFIGURATION_FILE_NAME.test(name));
  const texts = await Promise.all(names.map((name) => readFile(join(root, name), "utf8").catch(() => "")));
  return texts.some((text) => hasBlock(text, ["terraform", "encryption", "state"]));
}
