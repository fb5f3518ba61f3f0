// Finds the other root modules in the repository that call a local module. If both edge/ and billing/ have
// `source = "../modules/site"`, then converting modules/site for edge would break billing, which is still on the old
// provider. `tfmend fix` therefore asks first. The files are only searched as text, and not parsed.
import { readFile, realpath } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { commonFolder, isInside, repositoryOf } from "../base/files/folders.js";
import { filesOfRepository } from "../base/files/walk-files.js";
import { isLocalSource } from "../configuration/walk-modules.js";
import { ORIGIN_FILE } from "./copy-module.js";

/** One `source` argument that points to a local module. */
export interface LocalCall {
  /** The file that has the argument. */
  readonly file: string;
  /** The source as it is written, without its quotes, such as `../modules//site`. */
  readonly source: string;
  /** The real path of the module that it calls. */
  readonly moduleFolder: string;
}

/** A module that other root modules call too. All paths are real and absolute. */
export interface SharedModule {
  readonly folder: string;
  /** The folders of those other root modules. */
  readonly roots: readonly string[];
}

const CONFIGURATION_FILE = /\.(?:tf|tofu)(?:\.json)?$|(?:^|\/)terragrunt\.hcl$/;
/**
 * Matches `source = "..."` and, in JSON, `"source": "..."`, and captures the text between the quotes. That text may
 * hold an interpolation, such as Terragrunt's `${get_repo_root()}`.
 */
const SOURCE_ARGUMENT = /(?:^|[{,])[ \t]*"?source"?[ \t]*[=:][ \t]*"((?:[^"\n$]|\$\{[^}]*\})*)"/gm;
const EXAMPLE_FOLDER = /^(?:examples?|fixtures?|tests)$/;

/** All calls of local modules in a repository, including the `source` of each Terragrunt unit. */
export class LocalModuleCalls {
  /** An empty list of calls, for a caller that has no need to search the repository. */
  static readonly none = new LocalModuleCalls(sep, []);

  private constructor(
    private readonly repository: string,
    readonly calls: readonly LocalCall[],
  ) {}

  /** Reads the git repository of the first folder. Outside git, it reads the folder that contains all of `folders`. */
  static async readRepositoryOf(folders: readonly [string, ...string[]]): Promise<LocalModuleCalls> {
    const repository = repositoryOf(folders[0]) ?? commonFolder(folders);
    const paths = await filesOfRepository(repository);
    const originFiles = paths.filter((path) => basename(path) === ORIGIN_FILE);
    const copiedModules = originFiles.map((path) => join(repository, dirname(path)));
    const files = paths.filter((path) => CONFIGURATION_FILE.test(path)).map((path) => join(repository, path));

    const calls: LocalCall[] = [];
    for (const file of files) {
      // A remote module that tfmend has copied may come with examples, which nobody runs.
      if (copiedModules.some((folder) => isInside(file, folder))) continue;
      calls.push(...(await readLocalCalls(file, repository)));
    }
    return new LocalModuleCalls(repository, calls);
  }

  /**
   * Returns each of `moduleFolders` that a root module outside `ignoredRoots` calls, directly or through other modules.
   */
  findSharedModules(moduleFolders: readonly string[], ignoredRoots: readonly string[]): SharedModule[] {
    const otherRoots = this.rootFolders()
      .filter((root) => !ignoredRoots.includes(root))
      .map((root) => ({ root, modules: this.foldersReachedFrom(root) }));
    const modulesWithRoots = moduleFolders.map((folder) => {
      const roots = otherRoots.filter(({ modules }) => modules.has(folder)).map(({ root }) => root);
      return { folder, roots: roots.sort() };
    });
    return modulesWithRoots.filter(({ roots }) => roots.length > 0);
  }

  /**
   * Whether a root module is in a folder such as `examples` or `tests`. Nobody keeps a state for such a root module.
   */
  isExample(root: string): boolean {
    const folderNames = relative(this.repository, root).split(sep);
    return folderNames.some((name) => EXAMPLE_FOLDER.test(name));
  }

  /** Returns the folder itself, and the folder of every module that it calls, directly or through other modules. */
  foldersReachedFrom(start: string): Set<string> {
    const reached = new Set([start]);
    // The loop also visits the folders that are added while it runs.
    for (const folder of reached) {
      for (const { file, moduleFolder } of this.calls) if (dirname(file) === folder) reached.add(moduleFolder);
    }
    return reached;
  }

  /** A folder counts as a root module if it calls a module and nothing calls it. */
  private rootFolders(): string[] {
    const calledFolders = new Set(this.calls.map(({ moduleFolder }) => moduleFolder));
    const callingFolders = new Set(this.calls.map(({ file }) => dirname(file)));
    return [...callingFolders].filter((folder) => !calledFolders.has(folder));
  }
}

async function readLocalCalls(file: string, repository: string): Promise<LocalCall[]> {
  const text = await readFile(file, "utf8").catch(() => "");
  const calls: LocalCall[] = [];
  for (const [, source = ""] of text.matchAll(SOURCE_ARGUMENT)) {
    const path = source.replace("${get_repo_root()}", repository).replace("${get_terragrunt_dir()}", dirname(file));
    const usesTerragruntFunction = path !== source;
    // A local source starts with ./ or ../, unless one of Terragrunt's functions has made it an absolute path.
    if (!isLocalSource(path) && !usesTerragruntFunction) continue;
    const moduleFolder = await realpath(resolve(dirname(file), path)).catch(() => undefined);
    if (moduleFolder) calls.push({ file, source, moduleFolder });
  }
  return calls;
}
