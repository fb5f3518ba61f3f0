import { existsSync, readFileSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";
import { readInput } from "../base/files/read-input.js";
import { sha256 } from "../base/sha256.js";
import type { Pack } from "../pack/pack.js";
import type { PlaybookFile } from "../playbook-schema/playbook-schema.js";
import { combinePlaybooks, type Playbook } from "./playbook.js";

/** The bundled playbooks as the build parsed them, by the hash of their YAML. Parsing takes longer than most analyses. */
export const PARSED_PLAYBOOKS = packageFile("dist", "playbooks.json");

/** A pack's playbooks, with the user's own on top. */
export async function loadPlaybook(pack: Pack, userFiles: readonly string[] = []): Promise<Playbook> {
  const parsed = (existsSync(PARSED_PLAYBOOKS) ? JSON.parse(readFileSync(PARSED_PLAYBOOKS, "utf8")) : {}) as Record<
    string,
    PlaybookFile
  >;
  const load = async (path: string): Promise<PlaybookFile> => {
    const bytes = await readInput(path, "a playbook");
    return parsed[sha256(bytes)] ?? (await import("./parse-playbook.js")).parsePlaybook(bytes, path, pack);
  };
  return combinePlaybooks(pack, await Promise.all([...pack.playbooks, ...userFiles].map(load)));
}
