// OpenTofu can encrypt a state, but the copies that tfmend keeps in .tfmend/ are plain text. `tfmend pull` uses this
// file to find out whether it must warn of that.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { hasBlock } from "../hcl/without-blocks.js";

/** Matches names such as main.tf, main.tofu and main.tf.json, but no hidden file, which OpenTofu ignores. */
const CONFIGURATION_FILE_NAME = /^[^.].*\.(?:tf|tofu)(?:\.json)?$/s;

/** Returns true if TF_ENCRYPTION is set, or if the root module has `terraform { encryption { state { ... } } }`. */
export async function isStateEncrypted(root: string): Promise<boolean> {
  if (process.env.TF_ENCRYPTION?.trim()) return true;
  const names = (await readdir(root)).filter((name) => CONFIGURATION_FILE_NAME.test(name));
  const texts = await Promise.all(names.map((name) => readFile(join(root, name), "utf8").catch(() => "")));
  return texts.some((text) => hasBlock(text, ["terraform", "encryption", "state"]));
}
