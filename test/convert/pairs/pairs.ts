// Each folder of fixtures/conversions holds a v4.tf, the v5.tf that `fix` makes of it, and what `fix` says in
// notes.txt.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sha256 } from "../../../src/base/sha256.js";
import { convertFolder } from "../../generation/convert-folder.js";
import { fixture, writeFiles } from "../../support/files.js";

export const FOLDER = fixture("conversions");
export const AGREED = join(FOLDER, "agreed.json");
/** The variables that every pair may use. */
export const SHARED = { "shared.tf": readFileSync(join(FOLDER, "shared.tf"), "utf8") };

export function readPairs() {
  const folders = readdirSync(FOLDER, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map(({ name }) => {
    const read = (file) => (existsSync(join(FOLDER, name, file)) ? readFileSync(join(FOLDER, name, file), "utf8") : "");
    return { name, v4: read("v4.tf"), v5: read("v5.tf"), notes: read("notes.txt") };
  });
}

/** The pair as today's `fix` makes it. `files` is the whole converted folder. */
export async function convertPair(pair) {
  const folder = mkdtempSync(join(tmpdir(), "tfmend-pair-"));
  try {
    writeFiles(folder, { ...SHARED, "main.tf": pair.v4 });
    const remarks = await convertFolder(folder);
    const files = Object.fromEntries(
      readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]),
    );
    const notes = [...new Set(remarks.map(({ text }) => `${text}\n`))].join("");
    return { ...pair, v5: files["main.tf"], notes, files };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function digestOf({ v4, v5 }) {
  return sha256([v4, v5].join("\n")).slice(0, 16);
}

/**
 * For each pair, the digest that the real providers have agreed on, and whether they `applied` or only `validated` it.
 */
export function readAgreed() {
  return JSON.parse(readFileSync(AGREED, "utf8"));
}
