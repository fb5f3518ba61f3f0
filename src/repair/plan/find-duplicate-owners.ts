// Two addresses must not manage one live object, so `tfmend plan` refuses an import that would cause that. For example,
// `cloudflare_dns_record.a` was renamed to `b` without a `moved` block. The Terraform plan creates `b`, and a lookup
// finds the record that `a` still manages. This file then returns `a` as the duplicate owner for `b`.
import type { Analysis, AnalysisInputs } from "../../analysis/analysis.js";
import { importSupportOf } from "../../analysis/choose-destinations.js";
import { groupBy } from "../../base/group-by.js";
import { type JsonObject, textOf } from "../../base/json.js";
import { apiPathFormat, findIdParts, formatImportId, importIdPartNames, OPAQUE_ID } from "../../playbook/import-id.js";
import { type Playbook, withNewNames } from "../../playbook/playbook.js";
import { parseAddress } from "../../state/address.js";
import type { Plan } from "../../terraform-plan/plan.js";
import type { Resolutions } from "./find-objects.js";

/** By the address of an import, another address that manages the same live object, or would import it too. */
export type DuplicateOwners = ReadonlyMap<string, string>;

/** Checks each import ID that the lookups found, which are in `resolutions`. `plan` is a Terraform plan. */
export function findDuplicateOwners(
  resolutions: Resolutions,
  analysis: Analysis,
  plan: Plan | undefined,
  inputs: AnalysisInputs,
): DuplicateOwners {
  const imports: { label: string; type: string; id: string }[] = [];
  for (const [label, resolution] of resolutions) {
    if (resolution.kind !== "found") continue;
    imports.push({ label, type: parseAddress(label)?.type ?? "", id: resolution.importId });
  }
  const presentOwners = findPresentOwners(new Set(imports.map(({ type }) => type)), analysis, plan, inputs);

  const duplicateOwners = new Map<string, string>();
  for (const importsOfObject of groupBy(imports, ({ type, id }) => ownerKey(type, id)).values()) {
    const [{ type, id }] = importsOfObject;
    if (wasSharedBefore(type, analysis)) continue;
    // Several blocks may write one setting, as they could under the old provider. But destroying one would reset it.
    const planDestroysType = plan?.changes.some(({ address, action }) => address.type === type && action === "delete");
    if (isSetting(type, inputs.playbook) && !planDestroysType) continue;

    // An owner whose import ID is not known is listed by its `id` alone, which is the last part of an import ID.
    const lastIdPart = id.split("/").at(-1) ?? "";
    const presentOwner = presentOwners.get(ownerKey(type, id)) ?? presentOwners.get(ownerKey(type, lastIdPart));
    for (const { label } of importsOfObject) {
      const isOwnedElsewhere = presentOwner !== undefined && presentOwner !== label;
      const duplicateOwner = isOwnedElsewhere
        ? presentOwner
        : importsOfObject.find((otherImport) => otherImport.label !== label)?.label;
      if (duplicateOwner) duplicateOwners.set(label, duplicateOwner);
    }
  }
  return duplicateOwners;
}

function ownerKey(type: string, id: string): string {
  return `${type} ${id}`;
}

/** Returns the address that manages each live object of the given types without an import, by `ownerKey`. */
function findPresentOwners(
  types: ReadonlySet<string>,
  analysis: Analysis,
  plan: Plan | undefined,
  { target, playbook }: AnalysisInputs,
): Map<string, string> {
  const owners = new Map<string, string>();
  const addOwner = (label: string, type: string, attributes: JsonObject): void => {
    const importSupport = importSupportOf(type, target, playbook);
    const importId =
      "format" in importSupport
        ? formatImportId(importSupport.format, findIdParts(playbook, type, importSupport.format, attributes))
        : undefined;
    // A printed plan shows the `id` of an existing instance and little else, so its import ID may not be known. The
    // `id` is then used if it is a hex ID or a UUID, since that means the same object wherever it appears.
    const id = importId ?? OPAQUE_ID.exec(textOf(attributes.id))?.[0];
    if (id) owners.set(ownerKey(type, id), label);
  };

  // The owners are the instances in the state, under their new types, and then any others that the Terraform plan has.
  const analysedAddresses = new Set<string>();
  for (const { case: instanceCase, action } of analysis.results) {
    const { instance, typePlaybook, destinations } = instanceCase;
    analysedAddresses.add(instance.label);
    const type = destinations[0]?.address.type ?? "";
    // An entry that is removed and imported again gives up its object.
    if (action === "reimport" || !types.has(type)) continue;
    addOwner(instance.label, type, withNewNames(typePlaybook, instance.attributes));
  }
  for (const { label, address, before, action } of plan?.changes ?? []) {
    if (action === "create" || action === "forget") continue;
    if (types.has(address.type) && !analysedAddresses.has(label)) addOwner(label, address.type, before);
  }
  return owners;
}

/**
 * Whether a type takes over from several entries of a removed type, as the playbook's `coveredBy` says. For example,
 * several instances of `cloudflare_zone_settings_override` could set one zone's settings, and destroying one took
 * nothing away. Their `cloudflare_zone_setting` successors may go on sharing a setting.
 */
function wasSharedBefore(type: string, analysis: Analysis): boolean {
  return analysis.results.filter((result) => result.case.removed?.coveredBy?.includes(type)).length > 1;
}

/**
 * Whether a type's API path has no placeholder but `{zone_id}` or `{account_id}`, so that a zone or an account has
 * exactly one such object. An example is `/zones/{zone_id}/argo/tiered_caching`.
 */
function isSetting(type: string, playbook: Playbook): boolean {
  const { api } = playbook.forType(type);
  return (
    api !== undefined &&
    importIdPartNames(apiPathFormat(api)).every((name) => Object.hasOwn(playbook.pack.scopes, name))
  );
}
