import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { hasBlock } from "../hcl/without-blocks.js";

/** Whether OpenTofu is set up to encrypt the state of a root module. */
export async function isEncrypted(module: string): Promise<boolean> {
  if (process.env.TF_ENCRYPTION?.trim()) return true;
  const names = (await readdir(module)).filter((name) => /^[^.].*\.(?:tf|tofu)(?:\.json)?$/s.test(name));
  const texts = await Promise.all(names.map((name) => readFile(join(module, name), "utf8").catch(() => "")));
  return texts.some((text) => hasBlock(text, ["terraform", "encryption", "state"]));
}
