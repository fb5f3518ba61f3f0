import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { groupBy } from "../../src/base/group-by.js";
import { filesIn, writeFiles } from "../support/files.js";
import { requireProviderIn } from "../trial/rig.js";
import { applySamples, numberIn } from "./apply-samples.js";
import { compareObjects } from "./compare-objects.js";
import { convertFolder } from "./convert-folder.js";
import { isExplained } from "./explained.js";
import { writeSample } from "./write-sample.js";

/** The name of a pool's header can only be Host, which is the attribute's name in v5. */
const USED_UP = /^header$/;

/**
 * Applies samples under v4, converts those that it takes, and applies the result under v5. Each result has its `sample`,
 * and either why v4 `refused` it, or its `faults`: the differences that nothing explains.
 */
export async function trySamples(samples, options) {
  const before = new Map(samples.map((sample, index) => [index + 1, writeSample(sample, index + 1)]));
  const underV4 = await applySamples(before, "previous", options);
  const taken = new Map([...before].filter(([number]) => underV4.get(number).objects));
  const { after, said } = await convertSamples(taken, options.into);
  const underV5 = await applySamples(after, "target", options);

  return samples.map((sample, index) => {
    const number = index + 1;
    const [old, converted] = [underV4.get(number), underV5.get(number)];
    if (old.error) return { sample, refused: old.error };
    const fields = options.schema[sample.type];
    const { differences, equalities } = converted.error
      ? { differences: [{ kind: "error", field: "", text: converted.error.replace(/\s+/g, " ") }], equalities: [] }
      : compareObjects(old.objects, converted.objects, fields);
    const own = said.get(number) ?? [];
    const explained = differences.filter((one) => isExplained(one, own));
    const faults = differences.filter((one) => !explained.includes(one));
    faults.push(...silentDrops(before.get(number), after.get(number), own));
    return { sample, faults, explained, equalities, said: own, before: before.get(number), after: after.get(number) };
  });
}

async function convertSamples(filesOf, into) {
  const folder = mkdtempSync(join(into, "convert-"));
  writeFiles(folder, Object.assign({}, ...filesOf.values()));
  requireProviderIn(folder);
  const remarks = await convertFolder(folder);
  const byNumber = groupBy(Object.entries(filesIn(folder)), ([path]) => numberIn(path));
  rmSync(folder, { recursive: true });
  const shared = byNumber.get(undefined) ?? [];
  const after = [...filesOf.keys()].map((number) => [number, Object.fromEntries([...shared, ...byNumber.get(number)])]);
  const said = [...groupBy(remarks, ({ place }) => numberIn(place))];
  return { after: new Map(after), said: new Map(said.map(([number, own]) => [number, own.map(({ text }) => text)])) };
}

/** The variables that a resource no longer reads, though `fix` says of nothing that it is left out. */
function silentDrops(before, after, said) {
  const readIn = (files) =>
    new Set(
      Object.values(files)
        .join("\n")
        .match(/\bvar\.\w+/g),
    );
  const stillRead = readIn(after);
  const gone = [...readIn(before)].filter((variable) => !stillRead.has(variable));
  const names = gone.map((variable) => variable.replace(/^var\.s\d+x_(?:has_)?|_\d+$/g, ""));
  const isMentioned = said.some((text) => /left out|no longer decides|takes this block's place/.test(text));
  const silent = isMentioned ? [] : names.filter((name) => !USED_UP.test(name));
  return silent.map((name) => ({ kind: "dropped", field: name, text: "is dropped without a note" }));
}
