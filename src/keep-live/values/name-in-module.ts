import { type Address, formatModule } from "../../state/address.js";

/**
 * Returns what a `depends_on` in the block at `from` must list to wait for `resource`:
 *
 * - `cloudflare_zone.main`, if the resource is in the same module.
 * - `module.dns`, if the resource is anywhere inside that module call.
 * - Undefined, if the resource is outside the module of `from`.
 */
export function nameInModuleOf(from: Address, resource: Address): string | undefined {
  const depth = from.module.length;
  if (formatModule(resource.module.slice(0, depth)) !== formatModule(from.module)) return undefined;
  const call = resource.module[depth];
  return call ? `module.${call.name}` : `${resource.type}.${resource.name}`;
}
