// `tfmend fix` deletes the `import` blocks that tf-migrate wrote, because the repair of the state makes those imports
// with IDs that it has checked. The user's own `import` blocks stay, unless the repair makes the same import.
//
//   import {
//     to = cloudflare_argo_tiered_caching.t
//     id = "<zone_id>"
//   }
//   ->
//   (deleted)
import { toImportBlock } from "../../configuration/refactoring-blocks.js";
import { summaryOf } from "../../editable/editable-configuration.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { Address } from "../../state/address.js";
import type { FixContext } from "../context.js";
import { removedResourceOf, typeAndNameOf } from "./addresses.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

export function dropImportBlocks({ configuration, target, environments }: Context): void {
  // A case is the analysis of one instance. The instance can become several resources (its destinations), as
  // `cloudflare_argo` does. The repair imports all but the first.
  const extraDestinations = environments.cases.flatMap(({ destinations }) => destinations.slice(1));
  const importedByRepair = new Set(extraDestinations.map(({ address }) => typeAndNameOf(address)));
  // `removed` is set if the instance has no resource of its own in v5, as with `cloudflare_zone_settings_override`.
  const instancesOfRemovedTypes = environments.cases
    .filter((instanceCase) => instanceCase.removed)
    .map(({ instance }) => instance.address);

  for (const module of configuration.modules) {
    const inRemovedBlocks = module.blocks("removed").flatMap((block) => removedResourceOf(block) ?? []);
    const oldResources = [...inRemovedBlocks, ...instancesOfRemovedTypes];
    // Terraform refuses an `import` block outside the root module, so one in a child module is not the user's own.
    const isChildModule = module !== configuration.root;

    for (const block of module.blocks("import")) {
      const { to } = toImportBlock(summaryOf(block));
      if (!target.isOwnType(to.type)) continue;
      const hasPlaceholderId = /<[a-z_]+>/.test(block.argument("id") ?? "");
      const isFromTfMigrate =
        isChildModule || hasPlaceholderId || oldResources.some((old) => takesOverFrom(target, to, old));
      if (isFromTfMigrate || importedByRepair.has(typeAndNameOf(to))) block.isDeleted = true;
    }
  }
}

/**
 * Whether tf-migrate made a resource from an old one. tf-migrate names such a resource after the old one, so
 * `cloudflare_zone_setting.this_ssl` takes over from `cloudflare_zone_settings_override.this`.
 */
function takesOverFrom(target: TargetProvider, resource: Address, old: Address): boolean {
  const newTypes = target.playbook.forType(old.type).removed?.coveredBy ?? [];
  const isNamedAfterOld = resource.name === old.name || resource.name.startsWith(`${old.name}_`);
  return newTypes.includes(resource.type) && isNamedAfterOld;
}
