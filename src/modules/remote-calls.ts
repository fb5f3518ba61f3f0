import { isLocalSource } from "../configuration/walk-modules.js";
import { type EditableConfiguration, EditableModule } from "../editable/editable-configuration.js";

/** A call of a remote module that is written for the previous release. tfmend cannot edit it where it is installed. */
export interface RemoteCall {
  /** Such as `module.zone`, without keys. */
  readonly address: string;
  /** The file that has the call. */
  readonly file: string;
  /** The installed folders of the module, and of the local modules that it calls. */
  readonly folders: readonly [string, ...string[]];
}

export function remoteCallsOf(configuration: EditableConfiguration, old: ReadonlySet<EditableModule>): RemoteCall[] {
  const inside = (module: EditableModule, follows: (source: string) => boolean): EditableModule[] => [
    module,
    ...[...module.calls].flatMap(([name, source]) => {
      const callee = follows(source) ? configuration.calleeOf(module, name) : undefined;
      return callee ? inside(callee, follows) : [];
    }),
  ];
  const own = configuration.modules.filter(({ folder }) => !folder.isRemote);
  return own.flatMap((caller) =>
    caller.blocks("module").flatMap((call) => {
      const callee = call.argument("source") === undefined ? undefined : configuration.calleeOf(caller, call.label(0));
      if (!callee?.folder.isRemote || !inside(callee, () => true).some((module) => old.has(module))) return [];
      const others = inside(callee, isLocalSource).map(({ folder }) => folder.path);
      const [address = ""] = configuration.addressesOf(call);
      return [{ address, file: call.file.path, folders: [callee.folder.path, ...others] as const }];
    }),
  );
}
