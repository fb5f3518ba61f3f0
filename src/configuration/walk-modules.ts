import { realpath } from "node:fs/promises";
import { relative, resolve, sep } from "node:path";
import { UserError } from "../base/user-error.js";
import { formatModule } from "../state/address.js";
import type { Configuration } from "./configuration.js";
import { installedModules } from "./installed-modules.js";
import { type Folder, unlistable } from "./read-module.js";

/** Whether a module's `source` is a path, such as `../site`. */
export const isLocalSource = (source: string): boolean => /^\.\.?(?:[/\\]|$)/.test(source);

/** What a reader makes of a directory. `calls` has the `source` of each module call, by the call's name. */
interface Calling {
  readonly calls: ReadonlyMap<string, string>;
}

export interface Walked<Module> {
  /** By module call, without keys. The root module's label is "". */
  readonly modules: ReadonlyMap<string, { readonly module: Module; readonly folder: Folder }>;
  readonly unread: Configuration["unread"];
}

interface Call {
  readonly names: readonly string[];
  /** The real paths of the module and of its callers, nearest first. */
  readonly paths: readonly [string, ...string[]];
  readonly isRemote: boolean;
}

/** Reads a root module, and every child module that is on disk. A directory is read once, however often it is called. */
export async function walkModules<Module extends Calling>(
  root: string,
  read: (folder: Folder) => Promise<Module>,
): Promise<Walked<Module>> {
  const rootPath = await realDirectory(root, root);
  const installed = await installedModules(rootPath);
  const directoryOf = (path: string): string => relative(rootPath, path).replaceAll(sep, "/") || ".";
  const readings = new Map<string, Promise<Module>>();
  const modules = new Map<string, { module: Module; folder: Folder }>();
  const unread: { module: string; reason: string }[] = [];

  async function visit(call: Call): Promise<void> {
    const [path] = call.paths;
    const directory = directoryOf(path);
    const folder = { path, directory, shown: path === rootPath ? root : directory, isRemote: call.isRemote };
    const reading = readings.get(path) ?? read(folder);
    readings.set(path, reading);
    const module = await reading;
    modules.set(callLabel(call.names), { module, folder });
    for (const [name, source] of module.calls) {
      try {
        await visit(await locate(call, name, source));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        unread.push({ module: callLabel([...call.names, name]), reason: error.message });
      }
    }
  }

  async function locate(caller: Call, name: string, source: string): Promise<Call> {
    const names = [...caller.names, name];
    const found = isLocalSource(source)
      ? { source, path: resolve(caller.paths[0], source.replaceAll("\\", "/")) }
      : installed.get(names.join("."));
    // The source is not named: a URL can hold a token.
    if (!found) throw unreadCall("It is not installed; `terraform init` downloads it.");
    const path = await realDirectory(found.path, directoryOf(found.path));
    if (caller.paths.includes(path)) throw unreadCall("It calls itself, directly or through other modules.");
    return { names, paths: [path, ...caller.paths], isRemote: caller.isRemote || !isLocalSource(found.source) };
  }

  await visit({ names: [], paths: [rootPath], isRemote: false });
  return { modules, unread };
}

function callLabel(names: readonly string[]): string {
  return formatModule(names.map((name) => ({ name })));
}

function realDirectory(path: string, shown: string): Promise<string> {
  return realpath(path).catch((cause: unknown) => {
    throw unlistable(shown, cause);
  });
}

function unreadCall(reason: string): UserError {
  return new UserError("module-unread", reason, { help: "Check the module's source, then run `terraform init`." });
}
