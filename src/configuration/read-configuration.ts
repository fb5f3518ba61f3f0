import type { Configuration } from "./configuration.js";
import { readModule, toModuleConfig } from "./read-module.js";
import { walkModules } from "./walk-modules.js";

/**
 * Reads the blocks of a root module, and of every module that it calls whose files are on disk. Nothing is evaluated.
 * For a root module with `module "site" { source = "./site" }`, `modules` has the keys "" and "module.site". A called
 * module that cannot be read, such as one that is not installed, is listed under `unread`.
 */
export async function readConfiguration(root: string): Promise<Configuration> {
  const { modules, unread } = await walkModules(root, readModule);
  const configs = [...modules].map(([label, { module, folder }]) => [label, toModuleConfig(module, folder)] as const);
  return { modules: new Map(configs), unread };
}
