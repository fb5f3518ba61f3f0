import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Returns the program that wrote a folder's lock file, or undefined if the folder has no lock file. That tells tfmend
 * which program to run, and whether .tofu files count. OpenTofu's lock file names "tofu init" in its opening comment,
 * and takes its providers from registry.opentofu.org.
 */
export function initialisedWith(folder: string): "terraform" | "tofu" | undefined {
  const path = join(folder, ".terraform.lock.hcl");
  if (!existsSync(path)) return undefined;
  return /"tofu init"|^provider "registry\.opentofu\.org\//m.test(readFileSync(path, "utf8")) ? "tofu" : "terraform";
}
