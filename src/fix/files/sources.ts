import { existsSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { join, posix, relative, resolve, sep } from "node:path";
import { groupBy } from "../../base/group-by.js";
import { UserError } from "../../base/user-error.js";
import { type Address, formatModule, type Step } from "../../state/address.js";
import type { Block as BlockHeader } from "../../terraform/config/block.js";
import { moduleLabel } from "../../terraform/config/block-index.js";
import type { Configuration, ModuleConfig } from "../../terraform/config/configuration.js";
import { installedModules } from "../../terraform/config/installed-modules.js";
import { findAliases } from "../../terraform/config/local-aliases.js";
import { unlistable } from "../../terraform/config/read-module.js";
import { toImportBlock, toMovedBlock, toRemovedBlock } from "../../terraform/config/refactoring-blocks.js";
import { type Block, squeezed, stringOf } from "../hcl/syntax.js";
import { type Folder, readFiles } from "./read-files.js";
import { type Piece, SourceFile } from "./source-file.js";

const LOCAL_SOURCE = /^\.\.?(?:[/\\]|$)/;

/** The files of one directory, which any number of module calls may share. */
export class Module {
  private byHeader: Map<string, Piece[]> | undefined;

  constructor(
    readonly folder: Folder,
    readonly files: SourceFile[],
  ) {}

  pieces(type?: string): Piece[] {
    const all = this.files.flatMap((file) => file.everyPiece).filter(({ isDeleted }) => !isDeleted);
    return type === undefined ? all : all.filter(({ block }) => block.type === type);
  }

  /** The block with this header, and then those that override it. Call `reindex` after a header has changed. */
  named(header: string): Piece[] {
    const overridesLast = (a: Piece, b: Piece): number => Number(a.file.isOverride) - Number(b.file.isOverride);
    this.byHeader ??= groupBy(this.pieces().sort(overridesLast), (piece) => piece.header);
    return (this.byHeader.get(header) ?? []).filter(({ isDeleted }) => !isDeleted);
  }

  reindex(): void {
    this.byHeader = undefined;
  }

  resource({ type, name }: Pick<Address, "type" | "name">): Piece | undefined {
    return this.named(`resource.${type}.${name}`)[0];
  }

  /** Adds a block after another. Where that one's file is not a place for it, the block goes into `STEM.tf`. */
  add(text: string, after: Piece | undefined, stem: string): void {
    this.reindex();
    if (after && !after.file.isOverride && (!after.file.lockedBecause || this.folder.isRemote))
      after.file.add(text, after);
    else this.fileNamed(stem).add(text);
  }

  private fileNamed(stem: string): SourceFile {
    const known = this.files.find(({ name }) => [`${stem}.tf`, `${stem}.tofu`].includes(posix.basename(name)));
    if (known) return known;
    const path = join(this.folder.path, `${stem}.tf`);
    if (existsSync(path)) return this.fileNamed(`${stem}_`);
    const file = new SourceFile(
      { name: posix.join(this.folder.directory, `${stem}.tf`), path, onDisk: undefined },
      "",
      [],
    );
    this.files.push(file);
    return file;
  }
}

/** A root module and its children, in memory and open to edits. */
export class Sources {
  readonly modules: readonly Module[];
  private readonly guests = new Map<string, Module>();

  constructor(
    readonly root: Module,
    /** By module call, without keys. */
    private readonly calls: ReadonlyMap<string, Module>,
    readonly unread: Configuration["unread"],
  ) {
    this.modules = [...new Set(calls.values())];
  }

  get files(): SourceFile[] {
    return this.modules.flatMap(({ files }) => files);
  }

  moduleAt(module: readonly Step[]): Module | undefined {
    const label = moduleLabel(module);
    return this.calls.get(label) ?? this.guests.get(label);
  }

  /** Lets the addresses of another root module, with `call` before them, lead to the modules that both use. */
  admit(call: Step, other: Sources): void {
    for (const [label, { folder }] of other.calls) {
      const shared = this.modules.find((module) => module.folder.path === folder.path);
      if (shared) this.guests.set([formatModule([call]), label].filter(Boolean).join("."), shared);
    }
  }

  resourceAt(address: Address): Piece | undefined {
    return this.moduleAt(address.module)?.resource(address);
  }

  /** What an analysis would read if the edits so far were written. */
  configuration(): Configuration {
    const configs = new Map(this.modules.map((module) => [module, configOf(module)]));
    const modules = [...this.calls].map(([label, module]) => [label, configs.get(module) ?? configOf(module)] as const);
    return { modules: new Map(modules), unread: this.unread };
  }
}

export async function readSources(root: string, lists: readonly string[]): Promise<Sources> {
  const real = (path: string): Promise<string> =>
    realpath(path).catch((cause: unknown) => {
      throw unlistable(path, cause);
    });
  const rootPath = await real(root);
  const installed = await installedModules(rootPath);
  const byPath = new Map<string, Module>();
  const calls = new Map<string, Module>();
  const unread: { module: string; reason: string }[] = [];

  async function visit(names: readonly string[], path: string, isRemote: boolean, callers: string[]): Promise<Module> {
    const folder = { path, directory: relative(rootPath, path).replaceAll(sep, "/") || ".", isRemote };
    const module = byPath.get(path) ?? new Module(folder, await readFiles(folder, lists));
    byPath.set(path, module);
    calls.set(labelOf(names), module);
    for (const name of new Set(module.pieces("module").map((piece) => piece.label(0)))) {
      const call = [...names, name];
      const sources = module.named(`module.${name}`).flatMap((piece) => piece.argument("source") ?? []);
      const source = stringOf(sources.at(-1) ?? "") ?? "";
      const found = LOCAL_SOURCE.test(source)
        ? { source, path: resolve(path, source.replaceAll("\\", "/")) }
        : installed.get(call.join("."));
      const skip = (reason: string): number => unread.push({ module: labelOf(call), reason });
      try {
        const inner = found && (await real(found.path));
        if (!inner) skip("It is not installed; `terraform init` downloads it.");
        else if ([...callers, path].includes(inner)) skip("It calls itself, directly or through other modules.");
        else await visit(call, inner, isRemote || !LOCAL_SOURCE.test(found.source), [...callers, path]);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        skip(error.message);
      }
    }
    return module;
  }

  return new Sources(await visit([], rootPath, false, []), calls, unread);
}

/** A block as the readers of `moved`, `removed` and `import` blocks take it. */
export function headerOf(piece: Piece, block: Block = piece.block): BlockHeader {
  const valueOf = (hcl: string): string => stringOf(hcl) ?? squeezed(hcl);
  return {
    type: block.type,
    labels: block.labels.map(({ name }) => name),
    attributes: new Map(block.members.map(({ name = "", value }) => [name, valueOf(value.text)])),
    blocks: block.blocks.map((inner) => headerOf(piece, inner)),
    file: piece.file.name,
    line: piece.line,
  };
}

function labelOf(names: readonly string[]): string {
  return formatModule(names.map((name) => ({ name })));
}

function configOf(module: Module): ModuleConfig {
  const declared = (type: string): Piece[] => module.pieces(type).filter(({ file }) => !file.isOverride);
  const headers = (type: string): BlockHeader[] => declared(type).map((piece) => headerOf(piece));
  return {
    directory: module.folder.directory,
    remote: module.folder.isRemote,
    resources: declared("resource").map((piece) => ({
      file: piece.file.name,
      line: piece.line,
      type: piece.label(0),
      name: piece.label(1),
      repetition: (["for_each", "count"] as const).find((name) => piece.argument(name) !== undefined),
    })),
    moved: headers("moved").map(toMovedBlock),
    removed: headers("removed").map(toRemovedBlock),
    imports: headers("import").map(toImportBlock),
    aliases: findAliases(headers("locals")),
  };
}
