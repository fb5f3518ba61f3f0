// `tfmend plan` writes scripts that repair a state, and only a person may run them. This file recognises those scripts,
// so that `tfmend guard` can deny a code assistant's `bash repair/01-state-rm.sh copy.tfstate`.
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { fileName, resolvePath } from "../words.js";

const REPAIR_SCRIPT_NAME = /^(?:\d\d-(?:state-rm|patch|import|mark-sensitive)\.sh|run-repair\.sh|state-tool\.mjs)$/;
/** Matches a path inside .tfmend/, which holds tfmend's copies of the state and their repairs. */
const INSIDE_WORKSPACE = /(?:^|[/\\])\.tfmend[/\\]/;
const GLOB_CHARACTER = /[*?[]/;

/**
 * Whether a program may be one of the scripts that tfmend writes. That is a file with such a name (`./02-patch.sh`),
 * anything under .tfmend/, or a glob in a folder that has such a script (`repair/0?-import.sh`).
 */
export function isRepairScript(program: string, cwd: string): boolean {
  const name = fileName(program);
  if (REPAIR_SCRIPT_NAME.test(name.toLowerCase())) return true;
  // A name without a folder is looked up on the PATH, so `cd .tfmend/prod && terraform plan` runs no repair script.
  if (name === program) return false;
  const path = resolvePath(cwd, program);
  if (INSIDE_WORKSPACE.test(path)) return true;
  return GLOB_CHARACTER.test(name) && mayContainRepairScript(dirname(path));
}

function mayContainRepairScript(folder: string): boolean {
  try {
    return readdirSync(folder).some((name) => REPAIR_SCRIPT_NAME.test(name));
  } catch {
    // The folder cannot be read now, but an earlier part of the same command line may create it.
    return true;
  }
}
