import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { writeFiles } from "../support/files.js";
import { openRig } from "../trial/rig.js";
import { compareObjects, withoutMadeUpIds } from "./compare-objects.js";
import { isExplained } from "./explained.js";

/**
 * Applies the files `before` under v4, and those `after` under v5, each to an empty API. Gives every way in which the
 * objects and the outputs differ that nothing which `fix` has `said` explains. With `isApplied: false`, it only validates.
 */
export async function compareFolders({ before, after, said }, { schema, isApplied = true, ...options }) {
  const old = await resultOf(before, (rig) => rig.installPrevious(), isApplied, options);
  const converted = await resultOf(after, (rig) => rig.terraform(["init"]), isApplied, options);
  const types = Object.values(before).flatMap((text) => text.match(/(?<=^resource ")\w+/gm) ?? []);
  const fields = types.flatMap((type) => schema[type] ?? []);
  const { differences } = compareObjects(old.objects, converted.objects, fields);
  const outputs = Object.entries(old.outputs).filter(
    ([name, value]) => !isDeepStrictEqual(value, converted.outputs[name]),
  );
  return [
    ...differences.filter((one) => !isExplained(one, said)).map(({ field, text }) => `${field} ${text}`),
    ...outputs.map(
      ([name, value]) => `output ${name}: ${JSON.stringify(value)} became ${JSON.stringify(converted.outputs[name])}`,
    ),
  ];
}

async function resultOf(files, install, isApplied, options) {
  const into = mkdtempSync(join(options.into, "folder-"));
  writeFiles(join(into, "source"), files);
  const rig = await openRig(join(into, "source"), { ...options, into });
  try {
    await install(rig);
    await rig.terraform(isApplied ? ["apply", "-auto-approve"] : ["validate"]);
    const outputs = Object.entries(JSON.parse((await rig.terraform(["output", "-json"])).stdout));
    const values = outputs.map(([name, { value }]) => [name, withoutMadeUpIds(value)]);
    return { objects: rig.api.store, outputs: Object.fromEntries(values) };
  } finally {
    await rig.close();
  }
}
