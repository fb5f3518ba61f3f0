import { readFile, realpath } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { commonFolder, isInside, repositoryOf } from "../base/files/folders.js";
import { filesOfRepository } from "../base/files/walk-files.js";
import { isLocalSource } from "../configuration/walk-modules.js";
import { ORIGIN_FILE } from "./copy-module.js";

/** One `source` that leads to a local module. */
export interface LocalCall {
  readonly file: string;
  /** As it is written, without its quotes. */
  readonly written: string;
  readonly target: string;
}

/** A module that root modules other than this one call. All paths are real and absolute. */
export interface SharedModule {
  readonly folder: string;
  readonly roots: readonly string[];
}

const CONFIGURATION = /\.(?:tf|tofu)(?:\.json)?$|(?:^|\/)terragrunt\.hcl$/;
const SOURCE = /(?:^|[{,])[ \t]*"?source"?[ \t]*[=:][ \t]*"((?:[^"\n$]|\$\{[^}]*\})*)"/gm;

/** The local module calls of a repository, those of Terragrunt's units among them. */
export class Callers {
  static readonly none = new Callers(sep, []);

  private constructor(
    private readonly top: string,
    readonly calls: readonly LocalCall[],
  ) {}

  /** Outside git, it reads the folder that holds all of `folders`. */
  static async around(folders: readonly [string, ...string[]]): Promise<Callers> {
    const top = repositoryOf(folders[0]) ?? commonFolder(folders);
    const names = await filesOfRepository(top);
    // A copied module may come with examples, which nobody runs.
    const copies = names.filter((name) => basename(name) === ORIGIN_FILE).map((name) => join(top, dirname(name)));
    const files = names.filter((name) => CONFIGURATION.test(name)).map((name) => join(top, name));
    const calls: LocalCall[] = [];
    for (const file of files)
      if (!copies.some((copy) => isInside(file, copy))) calls.push(...(await callsIn(file, top)));
    return new Callers(top, calls);
  }

  /** Those of some modules that other root modules than the `known` ones call, directly or not. */
  sharedAmong(folders: readonly string[], known: readonly string[]): SharedModule[] {
    const called = new Set(this.calls.map(({ target }) => target));
    const roots = [...new Set(this.calls.map(({ file }) => dirname(file)))].filter(
      (one) => !called.has(one) && !known.includes(one),
    );
    const reached = roots.map((root) => ({ root, modules: this.calledFrom(root) }));
    return folders.flatMap((folder) => {
      const callers = reached.filter(({ modules }) => modules.has(folder)).map(({ root }) => root);
      return callers.length > 0 ? [{ folder, roots: callers.sort() }] : [];
    });
  }

  /** Whether a root module only shows or tests a module, as far as its path says. Nobody keeps a state for such a one. */
  isExample(root: string): boolean {
    return relative(this.top, root)
      .split(sep)
      .some((name) => /^(?:examples?|fixtures?|tests)$/.test(name));
  }

  /** A folder, and every module that it calls, directly or not. */
  calledFrom(root: string): Set<string> {
    const reached = new Set([root]);
    for (const folder of reached)
      for (const { file, target } of this.calls) if (dirname(file) === folder) reached.add(target);
    return reached;
  }
}

async function callsIn(file: string, top: string): Promise<LocalCall[]> {
  const text = await readFile(file, "utf8").catch(() => "");
  const calls: LocalCall[] = [];
  for (const [, written = ""] of text.matchAll(SOURCE)) {
    const path = written.replace("${get_repo_root()}", top).replace("${get_terragrunt_dir()}", dirname(file));
    const isLocal = isLocalSource(path) || path !== written;
    const target = isLocal && (await realpath(resolve(dirname(file), path)).catch(() => undefined));
    if (target) calls.push({ file, written, target });
  }
  return calls;
}
