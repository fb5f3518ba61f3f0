// Generates v4 blocks from a seed, applies each under v4 and as converted under v5, and compares the objects.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { groupBy } from "../../src/base/group-by.js";
import { writeFiles } from "../support/files.js";
import { numberIn, scopesOf } from "./apply-samples.js";
import { makeSample } from "./make-sample.js";
import { readOldSchema } from "./old-schema.js";
import { randomFrom } from "./random.js";
import { WEIGHTS } from "./recipes.js";
import { kindOf, shrink } from "./shrink.js";
import { trySamples } from "./try-samples.js";

const USAGE = `usage: npm run generation -- --seed TEXT [--blocks NUMBER] [--types REGEXP] [--keep FOLDER] [--no-shrink]
TFMEND_TEST_PREVIOUS_PROVIDER names a binary of 4.52.5, and TFMEND_TEST_PROVIDER one of 5.22.0.`;
const BLOCKS_AN_APPLY = 250;

const { values: flags } = parseArgs({
  options: {
    seed: { type: "string" },
    blocks: { type: "string", default: "2000" },
    types: { type: "string", default: "" },
    keep: { type: "string" },
    "no-shrink": { type: "boolean" },
  },
});
const { TFMEND_TEST_PREVIOUS_PROVIDER: previous, TFMEND_TEST_PROVIDER: target } = process.env;
if (!flags.seed || !previous || !target) {
  console.error(USAGE);
  process.exit(1);
}

const into = mkdtempSync(join(tmpdir(), "tfmend-generation-"));
const schema = await readOldSchema(previous, into);
// v4 has many types under two names.
const names = [...groupBy(Object.keys(schema), (name) => JSON.stringify(schema[name])).values()];
const options = { previous, target, into, schema, firstNameOf: (name) => names.find((all) => all.includes(name))[0] };
const results = await tryUntilEnough();
const failures = smallestOfEachKind(results);
report(results, flags["no-shrink"] ? failures : await shrink(failures, options));
rmSync(into, { recursive: true });
process.exitCode = failures.length > 0 ? 1 : 0;

/** Only the blocks that v4 takes count. A type of which it has taken none after some tries gets no more. */
async function tryUntilEnough() {
  const random = randomFrom(flags.seed);
  const results = [];
  const missing = () => Number(flags.blocks) - results.filter(({ refused }) => !refused).length;
  const isHopeless = ([type]) => {
    const own = results.filter(({ sample }) => options.firstNameOf(sample.type) === type);
    return own.length >= 8 && own.every(({ refused }) => refused);
  };
  let turn = 0;
  while (missing() > 0) {
    const open = names.filter((all) => new RegExp(flags.types).test(all[0]) && !isHopeless(all));
    const turns = open.flatMap((all) => Array(WEIGHTS[all[0].replace("cloudflare_", "")] ?? 1).fill(all));
    if (turns.length === 0) break;
    const samples = Array.from({ length: Math.min(BLOCKS_AN_APPLY, Math.ceil(missing() * 1.3)) }, () => {
      const all = turns[turn++ % turns.length];
      return makeSample({ type: all[0], name: random.pick(all), fields: schema[all[0]] }, random);
    });
    results.push(...(await trySamples(samples, options)));
    console.error(`${results.length} blocks tried`);
  }
  return results;
}

function smallestOfEachKind(results) {
  const failures = results.flatMap((result) => (result.faults ?? []).map((fault) => ({ result, kind: kindOf(fault) })));
  const size = ({ result }) => JSON.stringify(result.sample).length;
  const byKind = groupBy(failures, ({ result, kind }) => `${options.firstNameOf(result.sample.type)} ${kind}`);
  return [...byKind.values()].map((all) => ({
    ...all.toSorted((a, b) => size(a) - size(b))[0],
    times: new Set(all.map(({ result }) => result)).size,
  }));
}

function report(results, failures) {
  const sorted = failures.toSorted((a, b) => typeOf(a.result).localeCompare(typeOf(b.result)));
  for (const [index, { result, kind, times }] of sorted.entries()) {
    const { field, text } = result.faults.find((fault) => kindOf(fault) === kind);
    console.log(`${index + 1}. ${typeOf(result)} (${times}) ${field} ${text}`);
    if (flags.keep) keep(join(flags.keep, String(index + 1)), result);
  }
  const compared = results.filter(({ refused }) => !refused);
  const byType = groupBy(results, typeOf);
  const untaken = [...byType].filter(([, own]) => own.every(({ refused }) => refused)).map(([type]) => type);
  const count = (key) => compared.filter((result) => result[key].length > 0).length;
  console.log(`v4 took ${compared.length} of ${results.length} blocks, of ${byType.size - untaken.length} types.`);
  console.log(`It took none of: ${untaken.join(", ")}.`);
  console.log(`${count("explained")} blocks differ as \`fix\` says, or hold a value that v5 refuses.`);
  console.log(`${count("faults")} blocks differ with no explanation, in ${failures.length} ways.`);
  if (flags.keep) writeFiles(flags.keep, { "results.json": JSON.stringify(results) });
}

function typeOf({ sample }) {
  return options.firstNameOf(sample.type).replace("cloudflare_", "");
}

/** `npm run trial` takes the folder v4 as it is. */
function keep(folder, { before, after }) {
  writeFiles(join(folder, "v4"), before);
  writeFiles(join(folder, "v5"), after);
  writeFileSync(join(folder, "v4/api.json"), JSON.stringify(scopesOf([numberIn(Object.keys(before)[0])]), null, 2));
}
