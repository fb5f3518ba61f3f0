import { type Address, formatModule } from "../../state/address.js";

/**
 * Returns how `depends_on` in the module of `from` names a resource: `cloudflare_zone.main` in the same module, or
 * `module.dns` if it is inside that call. Returns undefined if the resource is outside the module.
 */
export function nameInModuleOf(from: Address, resource: Address): string | undefined {
  const depth = from.module.length;
  if (formatModule(resource.module.slice(0, depth)) !== formatModule(from.module)) return undefined;
  const call = resource.module[depth];
  return call ? `module.${call.name}` : `${resource.type}.${resource.name}`;
}
