// Renders, writes and reads the folder that `tfmend plan` produces. repair.json holds the steps, and the other files
// are made from it, such as `01-state-rm.sh`, `moved.tf` and REVIEW.md. The digest is a hash of the state and of these
// files. The user approves one digest, so a script that is edited afterwards no longer counts as approved.
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { packageFile } from "../base/files/package-file.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { sha256 } from "../base/sha256.js";
import { UserError } from "../base/user-error.js";
import type { Pack } from "../pack/pack.js";
import { isScript } from "./procedure.js";
import { GENERATED_HEADER, renderBlocks } from "./render/blocks.js";
import { ALL_STEPS_FILE } from "./render/review-sections.js";
import { renderAllSteps, renderReview } from "./render/review.js";
import { renderScripts } from "./render/scripts.js";
import { Repair } from "./repair.js";

/** The bundled Node.js program that the scripts call for edits that Terraform has no command for. */
const STATE_TOOL_FILE = "state-tool.mjs";

/** Matches every name that a file of a repair can have. `writeRepair` deletes such files of an earlier repair. */
const REPAIR_FILE_NAME =
  /^(?:repair\.json|(?:REVIEW|ALL-STEPS)\.md|state-tool\.mjs|(?:moved|removed|imports)\.tf|\d\d-(?:state-rm|patch|import|mark-sensitive)\.sh)$/;

export interface RepairFiles {
  readonly repair: Repair;
  /** The text of each file, by its name. */
  readonly files: ReadonlyMap<string, string>;
  /** A hash of the state that the repair is for, and of the files. */
  readonly digest: string;
}

/** Renders every file of a repair in memory. */
export async function renderRepair(repair: Repair, pack: Pack): Promise<RepairFiles> {
  const files = new Map([
    ["repair.json", `${JSON.stringify(repair, undefined, 2)}\n`],
    ...renderScripts(repair, pack),
    ...renderBlocks(repair),
  ]);
  // Every script but the one for removals calls the state tool.
  const needsStateTool = [...files.keys()].some((name) => isScript(name) && !name.includes("state-rm"));
  if (needsStateTool) files.set(STATE_TOOL_FILE, await readFile(packageFile("dist", STATE_TOOL_FILE), "utf8"));
  const allSteps = renderAllSteps(repair, pack, [...files.keys()]);
  if (allSteps !== undefined) files.set(ALL_STEPS_FILE, allSteps);
  const digest = digestOf(repair.source?.sha256 ?? "", files);
  files.set("REVIEW.md", renderReview(repair, pack, [...files.keys()], digest));
  return { repair, files, digest };
}

/** Returns a hash of the state's hash and of every file. REVIEW.md is left out, because it quotes the digest. */
function digestOf(stateHash: string, files: ReadonlyMap<string, string>): string {
  const names = [...files.keys()].filter((name) => name !== "REVIEW.md").sort();
  const fileLines = names.map((name) => `${sha256(files.get(name) ?? "")}  ${name}\n`);
  return sha256([`${stateHash}  state\n`, ...fileLines].join(""));
}

/**
 * Writes a repair to a folder, in place of any earlier one. Files with other names are left alone. It throws if a file
 * has the name of a repair's file but seems to be the user's: there is no repair.json, or a .tf file lacks the header.
 */
export async function writeRepair(folder: string, { files }: RepairFiles): Promise<void> {
  await mkdir(folder, { recursive: true });
  const earlierNames = (await readdir(folder)).filter((name) => REPAIR_FILE_NAME.test(name));
  const holdsRepair = earlierNames.includes("repair.json");
  for (const name of earlierNames) {
    const path = join(folder, name);
    if (!holdsRepair || (await isUsersTerraformFile(path))) {
      throw new UserError("out-not-ours", `${path} exists, and tfmend did not write it.`, {
        help: "Give --out a folder of its own.",
      });
    }
  }
  // repair.json stays until it is overwritten, so that after an interruption the folder still counts as a repair's.
  for (const name of earlierNames) if (name !== "repair.json") await rm(join(folder, name));
  for (const [name, text] of files) await writeAtomic(join(folder, name), text, isScript(name) ? 0o755 : 0o644);
}

/** Whether a file is a .tf file without tfmend's header, such as a `moved.tf` that the user wrote. */
async function isUsersTerraformFile(path: string): Promise<boolean> {
  if (!path.endsWith(".tf")) return false;
  const text = await readFile(path, "utf8");
  return !text.startsWith(GENERATED_HEADER);
}

/** Reads the repair in a folder, or returns undefined if there is none. Any edit to its files changes the digest. */
export async function readRepair(folder: string, stateHash: string): Promise<RepairFiles | undefined> {
  if (!existsSync(join(folder, "repair.json"))) return undefined;
  // Hidden files are skipped. Editors and file managers leave them beside what a reviewer opens, and no script reads
  // them.
  const visibleFiles = (await readdir(folder, { withFileTypes: true })).filter(
    (file) => !file.isDirectory() && !file.name.startsWith("."),
  );
  const readNamedFile = async (name: string): Promise<[string, string]> => [
    name,
    await readFile(join(folder, name), "utf8"),
  ];
  const files = new Map(await Promise.all(visibleFiles.map(({ name }) => readNamedFile(name))));
  try {
    return {
      repair: Repair.parse(JSON.parse(files.get("repair.json") ?? "")),
      files,
      digest: digestOf(stateHash, files),
    };
  } catch (cause) {
    throw new UserError("repair-damaged", `${join(folder, "repair.json")} is damaged, or comes from a newer tfmend.`, {
      help: "Run `tfmend plan` again.",
      cause,
    });
  }
}
