// Loads the YAML playbooks that a command works with: those bundled with the provider's pack, such as
// playbooks/dns.yaml, and the user's from `--playbook` or tfmend.yaml. The result is one `Playbook` that has them all.
import { existsSync, readFileSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";
import { readInput } from "../base/files/read-input.js";
import { sha256 } from "../base/sha256.js";
import type { Pack } from "../pack/pack.js";
import type { PlaybookFile } from "../playbook-schema/playbook-schema.js";
import { combinePlaybooks, type Playbook } from "./playbook.js";

/**
 * The file in which the build stores the bundled playbooks already parsed, each under the hash of its YAML. Parsing
 * them takes longer than most analyses do.
 */
export const PARSED_PLAYBOOKS_PATH = packageFile("dist", "playbooks.json");

/** Loads a pack's playbooks and then the user's, which override them. */
export async function loadPlaybook(pack: Pack, userFiles: readonly string[] = []): Promise<Playbook> {
  const parsedByHash = readParsedPlaybooks();
  const loadFile = async (path: string): Promise<PlaybookFile> => {
    const bytes = await readInput(path, "a playbook");
    const alreadyParsed = parsedByHash[sha256(bytes)];
    if (alreadyParsed) return alreadyParsed;
    // The parser is imported only here, so that a run with only bundled playbooks does not load it.
    const { parsePlaybook } = await import("./parse-playbook.js");
    return parsePlaybook(bytes, path, pack);
  };
  return combinePlaybooks(pack, await Promise.all([...pack.playbooks, ...userFiles].map(loadFile)));
}

function readParsedPlaybooks(): Record<string, PlaybookFile> {
  if (!existsSync(PARSED_PLAYBOOKS_PATH)) return {};
  return JSON.parse(readFileSync(PARSED_PLAYBOOKS_PATH, "utf8")) as Record<string, PlaybookFile>;
}
