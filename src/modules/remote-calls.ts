import { isLocalSource } from "../configuration/walk-modules.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { EditableModule } from "../editable/editable-module.js";

/** A call of a remote module that is written for the old provider. tfmend cannot edit it where it is installed. */
export interface RemoteCall {
  /** The call's address without instance keys, such as `module.zone`. */
  readonly address: string;
  /** The file that has the call. */
  readonly file: string;
  /** The installed folder of the module, followed by those of the local modules that it calls. */
  readonly folders: readonly [string, ...string[]];
}

/**
 * Returns each call in the user's own modules of a remote module that needs converting, or that calls one that does.
 */
export function findRemoteCalls(
  configuration: EditableConfiguration,
  modulesToConvert: ReadonlySet<EditableModule>,
): RemoteCall[] {
  const remoteCalls: RemoteCall[] = [];
  for (const caller of configuration.modules.filter(({ folder }) => !folder.isRemote)) {
    for (const call of caller.blocks("module")) {
      // An override block may have no `source`.
      if (call.argument("source") === undefined) continue;
      const callee = configuration.calleeOf(caller, call.label(0));
      if (!callee?.folder.isRemote) continue;
      const allModules = withCalledModules(configuration, callee, () => true);
      if (!allModules.some((module) => modulesToConvert.has(module))) continue;

      const localFolders = withCalledModules(configuration, callee, isLocalSource).map(({ folder }) => folder.path);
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
