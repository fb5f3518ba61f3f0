// Deletes the `import` blocks that tf-migrate wrote, because the repair makes those imports with IDs that it has
// checked. The user's own `import` blocks stay.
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
  // An instance can become several resources, as `cloudflare_argo` does. The repair imports all but the first.
  const extraDestinations = environments.cases.flatMap(({ destinations }) => destinations.slice(1));
  const importedByRepair = new Set(extraDestinations.map(({ address }) => typeAndNameOf(address)));
  const instancesOfRemovedTypes = environments.cases
    .filter((instanceCase) => instanceCase.removed)
    .map(({ instance }) => instance.address);

  for (const module of configuration.modules) {
    const inRemovedBlocks = module.blocks("removed").flatMap((block) => removedResourceOf(block) ?? []);
    const oldResources = [...inRemovedBlocks, ...instancesOfRemovedTypes];
    // Terraform refuses an `import` block outside the root module.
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
 * Whether a resource is one that tf-migrate made from an old one. It names them after the old resource, so
 * `cloudflare_zone_setting.this_ssl` takes over from `cloudflare_zone_settings_override.this`.
 */
function takesOverFrom(target: TargetProvider, resource: Address, old: Address): boolean {
  const newTypes = target.playbook.forType(old.type).removed?.coveredBy ?? [];
  const isNamedAfterOld = resource.name === old.name || resource.name.startsWith(`${old.name}_`);
  return newTypes.includes(resource.type) && isNamedAfterOld;
}
