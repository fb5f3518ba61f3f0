import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { packageFile } from "../base/files/package-file.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { sha256 } from "../base/sha256.js";
import { UserError } from "../base/user-error.js";
import type { Pack } from "../pack/pack.js";
import { isScript } from "./procedure.js";
import { GENERATED, renderBlocks } from "./render/blocks.js";
import { ALL_STEPS } from "./render/review-sections.js";
import { renderAllSteps, renderReview } from "./render/review.js";
import { renderScripts } from "./render/scripts.js";
import { Repair } from "./repair.js";

const STATE_TOOL = "state-tool.mjs";
const OWN_NAME =
  /^(?:repair\.json|(?:REVIEW|ALL-STEPS)\.md|state-tool\.mjs|(?:moved|removed|imports)\.tf|\d\d-(?:state-rm|patch|import)\.sh)$/;

export interface RepairFiles {
  readonly repair: Repair;
  /** By name. */
  readonly files: ReadonlyMap<string, string>;
  readonly digest: string;
}

export async function renderRepair(repair: Repair, pack: Pack): Promise<RepairFiles> {
  const files = new Map([
    ["repair.json", `${JSON.stringify(repair, undefined, 2)}\n`],
    ...renderScripts(repair, pack),
    ...renderBlocks(repair),
  ]);
  if ([...files.keys()].some((name) => isScript(name) && !name.includes("state-rm"))) {
    files.set(STATE_TOOL, await readFile(packageFile("dist", STATE_TOOL), "utf8"));
  }
  const allSteps = renderAllSteps(repair, pack, [...files.keys()]);
  if (allSteps !== undefined) files.set(ALL_STEPS, allSteps);
  const digest = digestOf(repair.source?.sha256 ?? "", files);
  files.set("REVIEW.md", renderReview(repair, pack, [...files.keys()], digest));
  return { repair, files, digest };
}

/** Covers the source state and every file but REVIEW.md, which quotes it. */
function digestOf(sourceHash: string, files: ReadonlyMap<string, string>): string {
  const names = [...files.keys()].filter((name) => name !== "REVIEW.md").sort();
  return sha256(
    [`${sourceHash}  state\n`, ...names.map((name) => `${sha256(files.get(name) ?? "")}  ${name}\n`)].join(""),
  );
}

/** Replaces an earlier repair in the folder, and touches no file that tfmend did not write. */
export async function writeRepair(folder: string, { files }: RepairFiles): Promise<void> {
  await mkdir(folder, { recursive: true });
  const earlier = (await readdir(folder)).filter((name) => OWN_NAME.test(name));
  for (const name of earlier) {
    const isOurs =
      earlier.includes("repair.json") &&
      (!name.endsWith(".tf") || (await readFile(join(folder, name), "utf8")).startsWith(GENERATED));
    if (!isOurs) {
      throw new UserError("out-not-ours", `${join(folder, name)} exists, and tfmend did not write it.`, {
        help: "Give --out a folder of its own.",
      });
    }
  }
  for (const name of earlier) if (name !== "repair.json") await rm(join(folder, name));
  for (const [name, text] of files) await writeAtomic(join(folder, name), text, isScript(name) ? 0o755 : 0o644);
}

/** A written repair as it is on disk now, edits included. */
export async function readRepair(folder: string, sourceHash: string): Promise<RepairFiles | undefined> {
  if (!existsSync(join(folder, "repair.json"))) return undefined;
  // Editors and file managers leave hidden files beside what a reviewer opens. No script reads them.
  const entries = (await readdir(folder, { withFileTypes: true })).filter(
    (entry) => !entry.isDirectory() && !entry.name.startsWith("."),
  );
  const files = new Map(
    await Promise.all(entries.map(async ({ name }) => [name, await readFile(join(folder, name), "utf8")] as const)),
  );
  try {
    return {
      repair: Repair.parse(JSON.parse(files.get("repair.json") ?? "")),
      files,
      digest: digestOf(sourceHash, files),
    };
  } catch (cause) {
    throw new UserError("repair-damaged", `${join(folder, "repair.json")} is damaged, or comes from a newer tfmend.`, {
      help: "Run `tfmend plan` again.",
      cause,
    });
  }
}
