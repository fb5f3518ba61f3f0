// Finds the `module` blocks that call a remote module which is written for the old provider, such as one with
// `source = "acme/site/cloudflare"` that declares a cloudflare_record. `tfmend fix` cannot edit such a module, so the
// user must choose between a copy of it and a newer release.
import { isLocalSource } from "../configuration/walk-modules.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { EditableModule } from "../editable/editable-module.js";

/** One such `module` block. */
export interface RemoteCall {
  /** The call's address without instance keys, such as `module.zone`. */
  readonly address: string;
  /** The file that has the call. */
  readonly file: string;
  /** The installed folder of the module, followed by those of the local modules that it calls. */
  readonly folders: readonly [string, ...string[]];
}

/**
 * Returns the calls that the user's own modules make of a remote module, if that remote module or any module below it
 * is among `modulesToConvert`.
 */
export function findRemoteCalls(
  configuration: EditableConfiguration,
  modulesToConvert: ReadonlySet<EditableModule>,
): RemoteCall[] {
  const remoteCalls: RemoteCall[] = [];
  for (const caller of configuration.modules.filter(({ folder }) => !folder.isRemote)) {
    for (const call of caller.blocks("module")) {
      // A block in an override file may have no `source`. The block that it overrides is then the one that counts.
      if (call.argument("source") === undefined) continue;
      const callee = configuration.calleeOf(caller, call.label(0));
      if (!callee?.folder.isRemote) continue;
      const allModules = withCalledModules(configuration, callee, () => true);
      if (!allModules.some((module) => modulesToConvert.has(module))) continue;

      // A copy of the remote module must include the modules that it calls by a relative path.
      const localFolders = withCalledModules(configuration, callee, isLocalSource).map(({ folder }) => folder.path);
      // The block has several addresses if its own module is called more than once. The first stands for all of them.
      const [address = ""] = configuration.addressesOf(call);
      remoteCalls.push({ address, file: call.file.path, folders: [callee.folder.path, ...localFolders] });
    }
  }
  return remoteCalls;
}

/**
 * Returns a module and the modules that it calls, at any depth. It follows only the calls that `shouldFollow` accepts.
 */
function withCalledModules(
  configuration: EditableConfiguration,
  module: EditableModule,
  shouldFollow: (source: string) => boolean,
): EditableModule[] {
  const modules = [module];
  for (const [name, source] of module.calls) {
    const callee = shouldFollow(source) ? configuration.calleeOf(module, name) : undefined;
    if (callee) modules.push(...withCalledModules(configuration, callee, shouldFollow));
  }
  return modules;
}
