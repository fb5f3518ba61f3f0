import type { Analysis, Inputs } from "../../analysis/analysis.js";
import { importOf } from "../../analysis/choose-destinations.js";
import { groupBy } from "../../base/group-by.js";
import { type JsonObject, textOf } from "../../base/json.js";
import { apiFormat, findIdParts, formatImportId, OPAQUE_ID, partNames } from "../../playbook/import-id.js";
import { type Playbook, withNewNames } from "../../playbook/playbook.js";
import { parseAddress } from "../../state/address.js";
import type { Plan } from "../../terraform-plan/plan.js";
import type { Resolutions } from "./find-objects.js";

/** For each import whose object another address has or would get too, that other address. */
export function findRivals(
  resolutions: Resolutions,
  analysis: Analysis,
  plan: Plan | undefined,
  inputs: Inputs,
): Map<string, string> {
  const imports = [...resolutions].flatMap(([label, resolution]) =>
    resolution.kind === "found" ? [{ label, type: parseAddress(label)?.type ?? "", id: resolution.importId }] : [],
  );
  const types = new Set(imports.map(({ type }) => type));
  const holders = new Map<string, string>();
  const hold = (label: string, type: string, attributes: JsonObject): void => {
    const how = importOf(type, inputs.target, inputs.playbook);
    const id =
      "format" in how
        ? formatImportId(how.format, findIdParts(inputs.playbook, type, how.format, attributes))
        : undefined;
    // A printed plan shows the `id` of an existing instance and little else.
    const key = id ?? OPAQUE_ID.exec(textOf(attributes.id))?.[0];
    if (key) holders.set(`${type} ${key}`, label);
  };

  const analysed = new Set(analysis.verdicts.map((verdict) => verdict.case.instance.label));
  for (const { case: instanceCase, action } of analysis.verdicts) {
    const type = instanceCase.destinations[0]?.address.type ?? "";
    if (action !== "reimport" && types.has(type))
      hold(
        instanceCase.instance.label,
        type,
        withNewNames(instanceCase.typePlaybook, instanceCase.instance.attributes),
      );
  }
  for (const { label, address, before, action } of plan?.changes ?? []) {
    if (action !== "create" && action !== "forget" && types.has(address.type) && !analysed.has(label))
      hold(label, address.type, before);
  }

  const destinations = new Set(
    analysis.verdicts.flatMap((verdict) => verdict.case.destinations.map(({ label }) => label)),
  );
  const rivals = new Map<string, string>();
  for (const [key, claims] of groupBy(imports, ({ type, id }) => `${type} ${id}`)) {
    if (wasSharedBefore(claims[0].type, analysis)) continue;
    const areAllInState = claims.every(({ label }) => destinations.has(label));
    if (areAllInState && isSetting(claims[0].type, inputs.playbook)) continue;
    for (const { label, type, id } of claims) {
      const holder = holders.get(key) ?? holders.get(`${type} ${id.split("/").at(-1) ?? ""}`);
      const rival =
        holder !== undefined && holder !== label ? holder : claims.find((claim) => claim.label !== label)?.label;
      if (rival) rivals.set(label, rival);
    }
  }
  return rivals;
}

/** Several entries could each set a zone's settings, and destroying one took nothing away. Their successors may go on so. */
function wasSharedBefore(type: string, { verdicts }: Analysis): boolean {
  return verdicts.filter((verdict) => verdict.case.removed?.coveredBy?.includes(type)).length > 1;
}

/**
 * Whether a zone or an account has exactly one object of a type, as with `/zones/{zone_id}/argo/tiered_caching`. Where
 * several instances in the state already set it, the upgrade does not make that worse.
 */
function isSetting(type: string, playbook: Playbook): boolean {
  const { api } = playbook.forType(type);
  return api !== undefined && partNames(apiFormat(api)).every((name) => Object.hasOwn(playbook.pack.scopes, name));
}
