import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { groupBy } from "../base/group-by.js";
import { remember } from "../base/remember.js";
import { moduleLabel } from "../configuration/block-index.js";
import type { BlockHeader } from "../configuration/block.js";
import type { Configuration, ModuleConfig } from "../configuration/configuration.js";
import { summarise } from "../configuration/parse-hcl.js";
import { type Folder, toModule, toModuleConfig } from "../configuration/read-module.js";
import { walkModules } from "../configuration/walk-modules.js";
import { parseBlocks, stringOf } from "../hcl/syntax.js";
import { type Address, formatModule, type Step } from "../state/address.js";
import { type EditableBlock, EditableFile } from "./editable-file.js";
import { type Generating, readGeneratedBlocks } from "./generated-blocks.js";
import { readFiles } from "./read-files.js";
import { readVariableFiles } from "./variable-files.js";

/** The files of one directory, which any number of module calls may share. */
export class EditableModule {
  private byHeader: Map<string, EditableBlock[]> | undefined;
  private byType: Map<string, EditableBlock[]> | undefined;

  constructor(
    readonly folder: Folder,
    readonly files: EditableFile[],
  ) {}

  blocks(type?: string): EditableBlock[] {
    const all = (): EditableBlock[] => this.files.flatMap((file) => file.allBlocks);
    const found = type === undefined ? all() : (this.byType ??= groupBy(all(), (block) => block.type)).get(type);
    return (found ?? []).filter(({ isDeleted }) => !isDeleted);
  }

  /** The `source` of each module call, by the call's name. */
  get calls(): Map<string, string> {
    const sourceOf = (name: string): string =>
      stringOf(
        this.named(`module.${name}`)
          .findLast((block) => block.argument("source"))
          ?.argument("source") ?? "",
      ) ?? "";
    return new Map(this.blocks("module").map((block) => [block.label(0), sourceOf(block.label(0))]));
  }

  /** The block with this header, and then those that override it. Call `reindex` after a header has changed. */
  named(header: string): EditableBlock[] {
    const overridesLast = (a: EditableBlock, b: EditableBlock): number =>
      Number(a.file.isOverride) - Number(b.file.isOverride);
    this.byHeader ??= groupBy(this.blocks().sort(overridesLast), (block) => block.header);
    return (this.byHeader.get(header) ?? []).filter(({ isDeleted }) => !isDeleted);
  }

  reindex(): void {
    this.byHeader = undefined;
    this.byType = undefined;
  }

  resource({ type, name }: Pick<Address, "type" | "name">): EditableBlock | undefined {
    return this.named(`resource.${type}.${name}`)[0];
  }

  /** Adds a block after another. Where that one's file is not a place for it, the block goes into `STEM.tf`. */
  add(text: string, after: EditableBlock | undefined, stem: string): EditableBlock {
    const isPlace = after !== undefined && takesBlocks(after.file);
    const block = isPlace ? after.file.add(text, after) : this.fileNamed(stem).add(text);
    this.byHeader?.set(block.header, [...(this.byHeader.get(block.header) ?? []), block]);
    const alike = this.byType?.get(block.type);
    if (alike) alike.push(block);
    else this.byType?.set(block.type, [block]);
    return block;
  }

  private fileNamed(stem: string): EditableFile {
    const known = this.files.find(
      ({ name, isTemplate }) => !isTemplate && [`${stem}.tf`, `${stem}.tofu`].includes(posix.basename(name)),
    );
    if (known) return known;
    const path = join(this.folder.path, `${stem}.tf`);
    if (existsSync(path)) return this.fileNamed(`${stem}_`);
    const file = new EditableFile(
      { name: posix.join(this.folder.directory, `${stem}.tf`), path, onDisk: undefined },
      "",
      [],
    );
    this.files.push(file);
    return file;
  }
}

/** What goes with a block of a file that tfmend must not write is left to the user along with that block. */
function takesBlocks({ isOverride, isJson, isTemplate, lockedBecause }: EditableFile): boolean {
  return !isOverride && !isTemplate && (!isJson || lockedBecause !== undefined);
}

/** A root module and its children, in memory and open to edits. */
export class EditableConfiguration {
  readonly modules: readonly EditableModule[];
  private readonly guests = new Map<string, EditableModule>();

  constructor(
    readonly root: EditableModule,
    /** By module call, without keys. */
    private readonly calls: ReadonlyMap<string, EditableModule>,
    readonly unread: Configuration["unread"],
    /** What the root module's variable files give a variable. */
    readonly inputsFor: (variable: string) => readonly string[],
  ) {
    this.modules = [...new Set(calls.values())];
  }

  get files(): EditableFile[] {
    return this.modules.flatMap(({ files }) => files);
  }

  /** The same modules with another text for each block, or without the block. Edits of the copy leave these alone. */
  copy(textOf: (module: EditableModule, block: EditableBlock) => string | undefined): EditableConfiguration {
    const copyOf = remember((module: EditableModule) => {
      const files = module.files.map((file) => {
        const blocks = file.allBlocks.flatMap((block) => {
          const hcl = textOf(module, block);
          return hcl === undefined ? [] : [[...block.commentAbove, hcl].join("\n")];
        });
        const text = `${blocks.join("\n\n")}\n`;
        return new EditableFile(file, text, parseBlocks(text) ?? []);
      });
      return new EditableModule(module.folder, files);
    });
    const calls = new Map([...this.calls].map(([label, module]) => [label, copyOf(module)]));
    const copy = new EditableConfiguration(copyOf(this.root), calls, this.unread, this.inputsFor);
    for (const [label, module] of this.guests) copy.guests.set(label, copyOf(module));
    return copy;
  }

  moduleAt(module: readonly Step[]): EditableModule | undefined {
    const label = moduleLabel(module);
    return this.calls.get(label) ?? this.guests.get(label);
  }

  /** Lets the addresses of another root module, with `call` before them, lead to the modules that both use. */
  admit(call: Step, other: EditableConfiguration): void {
    for (const [label, { folder }] of other.calls) {
      const shared = this.modules.find((module) => module.folder.path === folder.path);
      if (shared) this.guests.set([formatModule([call]), label].filter(Boolean).join("."), shared);
    }
  }

  /** The module that a call in another leads to. */
  calleeOf(caller: EditableModule, name: string): EditableModule | undefined {
    const [label] = [...this.calls].find(([, module]) => module === caller) ?? [];
    return this.calls.get([label, formatModule([{ name }])].filter(Boolean).join("."));
  }

  /** The `module` blocks that lead to a module. */
  callsOf(callee: EditableModule): { caller: EditableModule; call: EditableBlock }[] {
    return this.modules.flatMap((caller) =>
      caller
        .blocks("module")
        .filter((call) => this.calleeOf(caller, call.label(0)) === callee)
        .map((call) => ({ caller, call })),
    );
  }

  /** How each call of its module names a `resource` or a `module` block, without keys. */
  addressesOf(block: EditableBlock): string[] {
    const labels = [...this.calls].filter(([, module]) => module.files.includes(block.file)).map(([label]) => label);
    return labels.map((label) => [label, block.header.replace(/^resource\./, "")].filter(Boolean).join("."));
  }

  resourceAt(address: Address): EditableBlock | undefined {
    return this.moduleAt(address.module)?.resource(address);
  }

  /** What an analysis would read if the edits so far were written. */
  toConfiguration(): Configuration {
    const configs = new Map(this.modules.map((module) => [module, configOf(module)]));
    const modules = [...this.calls].map(([label, module]) => [label, configs.get(module) ?? configOf(module)] as const);
    return { modules: new Map(modules), unread: this.unread };
  }
}

export async function readEditableConfiguration(
  root: string,
  lists: readonly string[],
  generating?: Generating,
): Promise<EditableConfiguration> {
  const { modules, unread } = await walkModules(
    root,
    async (folder) => new EditableModule(folder, await readFiles(folder, lists)),
  );
  const calls = new Map([...modules].map(([label, { module }]) => [label, module]));
  const [first] = calls.values();
  if (!first) throw new Error("The walk gave no root module.");
  if (generating) first.files.push(...(await readGeneratedBlocks(generating, first.folder.path)));
  first.reindex();
  return new EditableConfiguration(first, calls, unread, await readVariableFiles(first.folder.path));
}

/** A block as the readers of `moved`, `removed` and `import` blocks take it. */
export function headerOf(block: EditableBlock): BlockHeader {
  return summarise(block.syntax, { file: block.file.name, line: block.line });
}

function configOf(module: EditableModule): ModuleConfig {
  const known = module
    .blocks()
    .filter(({ type }) => ["resource", "moved", "removed", "import", "locals"].includes(type));
  const headers = (isOverride: boolean): BlockHeader[] =>
    known.filter(({ file }) => file.isOverride === isOverride).map(headerOf);
  return toModuleConfig(toModule(module.folder.directory, headers(false), headers(true)), module.folder);
}
