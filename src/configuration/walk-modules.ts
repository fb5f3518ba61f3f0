// Follows the `module` blocks from a root module to every module that it calls. A call with `source = "../site"` leads
// to that folder, and a remote source leads to the folder into which `terraform init` downloaded it. The caller decides
// how a folder is read: the analysis only lists the blocks, and `tfmend fix` loads the files for editing.
import { realpath } from "node:fs/promises";
import { relative, resolve, sep } from "node:path";
import { UserError } from "../base/user-error.js";
import { formatModule } from "../state/address.js";
import type { Configuration } from "./configuration.js";
import { installedModules } from "./installed-modules.js";
import { directoryError, type ModuleFolder } from "./read-module.js";

/** Returns whether a module's `source` is a local path, such as `../site`. */
export const isLocalSource = (source: string): boolean => /^\.\.?(?:[/\\]|$)/.test(source);

/** The least that `walkModules` needs to know of a module. */
interface HasModuleCalls {
  /** The `source` of each `module` block, by the block's name. */
  readonly calls: ReadonlyMap<string, string>;
}

/** A root module and all the modules that it calls, directly or through others. */
export interface ModuleTree<Module> {
  /** The key is the module call's address without keys, such as "module.site". The root module's is "". */
  readonly modules: ReadonlyMap<string, { readonly module: Module; readonly folder: ModuleFolder }>;
  /** The module calls that could not be read, each with the reason. */
  readonly unread: Configuration["unread"];
}

interface ModuleCall {
  /** The names of the calls that lead to the module: `["site", "dns"]` for `module.site.module.dns`. */
  readonly names: readonly string[];
  /**
   * The real path of the module, and then those of its callers, up to the root. They are used to detect a cycle of
   * calls.
   */
  readonly paths: readonly [string, ...string[]];
  /** Whether Terraform downloads the module. That includes a local call inside a downloaded module. */
  readonly isRemote: boolean;
}

/**
 * Reads a root module, and every module that it calls whose files are on disk. `readModule` is called once for each
 * directory, however many calls lead to it. A child module that cannot be read is listed under `unread`; for the root
 * module, the error is thrown.
 */
export async function walkModules<Module extends HasModuleCalls>(
  root: string,
  readModule: (folder: ModuleFolder) => Promise<Module>,
): Promise<ModuleTree<Module>> {
  const rootPath = await realDirectory(root, root);
  const installed = await installedModules(rootPath);
  const directoryOf = (path: string): string => relative(rootPath, path).replaceAll(sep, "/") || ".";
  const modulesByPath = new Map<string, Promise<Module>>();
  const modules = new Map<string, { module: Module; folder: ModuleFolder }>();
  const unread: { module: string; reason: string }[] = [];

  async function visit(call: ModuleCall): Promise<void> {
    const [path] = call.paths;
    const directory = directoryOf(path);
    const folder: ModuleFolder = {
      path,
      directory,
      displayName: path === rootPath ? root : directory,
      isRemote: call.isRemote,
    };
    const pendingModule = modulesByPath.get(path) ?? readModule(folder);
    modulesByPath.set(path, pendingModule);
    const module = await pendingModule;
    modules.set(callLabel(call.names), { module, folder });
    for (const [name, source] of module.calls) {
      try {
        await visit(await resolveCall(call, name, source));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        unread.push({ module: callLabel([...call.names, name]), reason: error.message });
      }
    }
  }

  // Finds the directory of the module that the block `module "NAME"` in `caller` calls.
  async function resolveCall(caller: ModuleCall, name: string, source: string): Promise<ModuleCall> {
    const names = [...caller.names, name];
    const target = isLocalSource(source)
      ? { source, path: resolve(caller.paths[0], source.replaceAll("\\", "/")) }
      : installed.get(names.join("."));
    // The message does not quote the source, because a URL can contain a token.
    if (!target) throw unreadModuleError("It is not installed; `terraform init` downloads it.");
    const path = await realDirectory(target.path, directoryOf(target.path));
    if (caller.paths.includes(path)) throw unreadModuleError("It calls itself, directly or through other modules.");
    return { names, paths: [path, ...caller.paths], isRemote: caller.isRemote || !isLocalSource(target.source) };
  }

  await visit({ names: [], paths: [rootPath], isRemote: false });
  return { modules, unread };
}

/** Returns `module.site.module.dns` for `["site", "dns"]`. */
function callLabel(names: readonly string[]): string {
  return formatModule(names.map((name) => ({ name })));
}

function realDirectory(path: string, displayName: string): Promise<string> {
  return realpath(path).catch((cause: unknown) => {
    throw directoryError(displayName, cause);
  });
}

function unreadModuleError(reason: string): UserError {
  return new UserError("module-unread", reason, { help: "Check the module's source, then run `terraform init`." });
}
