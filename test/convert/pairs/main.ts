// `npm run conversions`. It converts the v4.tf of each pair again, and writes v5.tf and notes.txt. For each pair that
// has changed, it then applies both sides with the real providers, and records in agreed.json that they agree.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import pLimit from "p-limit";
import { compareFolders } from "../../generation/compare-folders.js";
import { readOldSchema } from "../../generation/old-schema.js";
import { Stopped } from "../../trial/rig.js";
import { AGREED, convertPair, digestOf, FOLDER, readAgreed, readPairs, SHARED } from "./pairs.js";

const NEEDS_PROVIDERS = `Its files are written, but only the real providers can agree on it.
  Set TFMEND_TEST_PREVIOUS_PROVIDER to a binary of 4.52.5 and TFMEND_TEST_PROVIDER to one of 5.22.0, and run this again.`;
/** A pair says so where the test API cannot create its objects. */
const VALIDATE_ONLY = /^# Only validated\b/m;

const { values: flags } = parseArgs({ options: { all: { type: "boolean" } } });
const { TFMEND_TEST_PREVIOUS_PROVIDER: previous, TFMEND_TEST_PROVIDER: target } = process.env;

const into = mkdtempSync(join(tmpdir(), "tfmend-conversions-"));
const schema = previous && target ? await readOldSchema(previous, into) : undefined;
const agreed = readAgreed();
const pairs = readPairs();
await pLimit(2).map(pairs, update);
const current = pairs.flatMap(({ name }) => (agreed[name] ? [[name, agreed[name]]] : []));
writeFileSync(AGREED, `${JSON.stringify(Object.fromEntries(current), null, 2)}\n`);
rmSync(into, { recursive: true });

async function update(stored) {
  const pair = await convertPair(stored);
  const { name, v5, notes } = pair;
  writeFileSync(join(FOLDER, name, "v5.tf"), v5);
  if (notes) writeFileSync(join(FOLDER, name, "notes.txt"), notes);
  else rmSync(join(FOLDER, name, "notes.txt"), { force: true });
  if (!flags.all && agreed[name]?.digest === digestOf(pair)) return;
  if (!schema) {
    console.log(`${name}: ${NEEDS_PROVIDERS}`);
    process.exitCode = 1;
    return;
  }

  const how = VALIDATE_ONLY.test(pair.v4) ? "validated" : "applied";
  const folders = { before: { ...SHARED, "main.tf": pair.v4 }, after: pair.files, said: notes.split("\n") };
  const options = { previous, target, into, schema, isApplied: how === "applied" };
  const faults = await compareFolders(folders, options).catch((error) => {
    if (!(error instanceof Stopped)) throw error;
    return [error.message.replace(/^[^]*?(?=^Error:)/m, "")];
  });
  console.log([`${name}: ${faults.length > 0 ? "FAILS" : how}`, ...faults].join("\n  "));
  agreed[name] = faults.length > 0 ? undefined : { digest: digestOf(pair), how };
  if (faults.length > 0) process.exitCode = 1;
}
