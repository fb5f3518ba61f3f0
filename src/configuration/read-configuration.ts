import type { Configuration } from "./configuration.js";
import { readModule, toModuleConfig } from "./read-module.js";
import { walkModules } from "./walk-modules.js";

/** Reads the blocks of a root module, and of every module that it calls whose files are on disk. */
export async function readConfiguration(root: string): Promise<Configuration> {
  const { modules, unread } = await walkModules(root, readModule);
  const configs = [...modules].map(([label, { module, folder }]) => [label, toModuleConfig(module, folder)] as const);
  return { modules: new Map(configs), unread };
}
