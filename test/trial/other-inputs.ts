import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { inOneOrder, meaningOf } from "../support/meaning.js";
import { openRig } from "./rig.js";
import { applyUnderV4, differences } from "./upgrade.js";

const OWN_ID = /\b(?:[0-9a-f]{32}|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(?:[0-9a-f]{32})?\b/g;

/**
 * Applies inputs that the state never had, to an empty API: once with the v4 folder, and once with its conversion. Gives
 * every way in which the objects differ.
 */
export async function compareOnOtherInputs(original, converted, options) {
  const objectsOf = async (source, name, apply) => {
    const into = join(options.into, name);
    mkdirSync(into);
    const rig = await openRig(source, { ...options, into });
    for (const old of ["terraform.tfstate", ".tfmend", ".terraform", ".terraform.lock.hcl"])
      rmSync(join(rig.folder, old), { recursive: true, force: true });
    await apply(rig).finally(rig.close);
    return byContent(rig.api.store);
  };
  const underV4 = await objectsOf(original, "inputs-v4", applyUnderV4);
  const underV5 = await objectsOf(converted, "inputs-v5", async (rig) => {
    await rig.terraform(["init"]);
    await rig.terraform(["apply", "-auto-approve", ...rig.variables]);
  });
  return { objects: Object.keys(underV4).length, faults: differences(underV4, underV5) };
}

/** The API makes up other IDs for other requests, so each is replaced by the name of its object. */
function byContent(store) {
  const nameOf = (object) =>
    [
      object.name,
      object.type,
      object.content,
      object.hostname,
      object.pattern,
      object.ip,
      object.targets?.[0].constraint.value,
    ]
      .filter(Boolean)
      .join(" ");
  const names = new Map(Object.entries(store).map(([path, object]) => [path.split("/").at(-1), nameOf(object)]));
  const named = JSON.parse(
    JSON.stringify(store).replace(OWN_ID, (id) => `<${JSON.stringify(names.get(id) ?? "").slice(1, -1)}>`),
  );
  return inOneOrder(meaningOf(named));
}
