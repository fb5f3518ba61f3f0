// The configuration that `tfmend fix` edits in memory. It has modules, which have files, which have top-level blocks.
// It finds a block by its address: `module.site["a"].cloudflare_record.www` leads to the block `www` in the folder that
// `module "site"` calls. A pass edits the text of blocks, and nothing reaches the disk before `writeFiles`.
import { memoize } from "../base/memoize.js";
import { moduleLabel } from "../configuration/block-index.js";
import type { BlockSummary } from "../configuration/block-summary.js";
import type { Configuration, ModuleConfig } from "../configuration/configuration.js";
import { toBlockSummary } from "../configuration/parse-hcl.js";
import { toModuleConfig, toParsedModule } from "../configuration/read-module.js";
import { walkModules } from "../configuration/walk-modules.js";
import { parseBlocks } from "../hcl/syntax.js";
import { type Address, formatModule, type ModuleStep } from "../state/address.js";
import type { EditableBlock } from "./editable-block.js";
import { EditableFile } from "./editable-file.js";
import { EditableModule } from "./editable-module.js";
import { readGeneratedBlocks, type UnitWithGenerateBlocks } from "./generated-blocks.js";
import { readModuleFiles } from "./read-files.js";
import { readVariableFiles } from "./variable-files.js";

/** The types of block that the analysis of a state reads. */
const ANALYSED_BLOCK_TYPES = ["resource", "moved", "removed", "import", "locals"];

/** A root module and all the modules that it calls. */
export class EditableConfiguration {
  /** Each module appears once, however often it is called. */
  readonly modules: readonly EditableModule[];
  /** The modules that other root modules call too, by an address that `addOtherRootModule` has made. */
  private readonly modulesByOtherRootAddress = new Map<string, EditableModule>();

  constructor(
    readonly root: EditableModule,
    /** The addresses have no instance keys: "" for the root module, "module.site", "module.site.module.dns". */
    private readonly modulesByAddress: ReadonlyMap<string, EditableModule>,
    /** The module calls that could not be read, each with the reason. */
    readonly unread: Configuration["unread"],
    /** Returns the expressions that the root module's `.tfvars` files assign to a variable. */
    readonly tfvarsExpressionsOf: (variable: string) => readonly string[],
  ) {
    this.modules = [...new Set(modulesByAddress.values())];
  }

  get files(): EditableFile[] {
    return this.modules.flatMap(({ files }) => files);
  }

  /** Returns the module at an address such as `module.site["a"]`. Instance keys are ignored. */
  moduleAt(module: readonly ModuleStep[]): EditableModule | undefined {
    const address = moduleLabel(module);
    return this.modulesByAddress.get(address) ?? this.modulesByOtherRootAddress.get(address);
  }

  resourceAt(address: Address): EditableBlock | undefined {
    return this.moduleAt(address.module)?.resource(address);
  }

  /** Returns the module that the block `module "NAME"` in `caller` calls. */
  calleeOf(caller: EditableModule, name: string): EditableModule | undefined {
    const [callerAddress = ""] = [...this.modulesByAddress].find(([, module]) => module === caller) ?? [];
    return this.modulesByAddress.get(joinAddress(callerAddress, formatModule([{ name }])));
  }

  /** Returns each `module` block that calls a module, with the module that the block is in. */
  callsOf(callee: EditableModule): { caller: EditableModule; call: EditableBlock }[] {
    return this.modules.flatMap((caller) => {
      const calls = caller.blocks("module").filter((call) => this.calleeOf(caller, call.label(0)) === callee);
      return calls.map((call) => ({ caller, call }));
    });
  }

  /**
   * Returns the full addresses of a `resource` or `module` block, without instance keys. There is one for each call of
   * the block's module: `module.a.cloudflare_record.www` and `module.b.cloudflare_record.www`.
   */
  addressesOf(block: EditableBlock): string[] {
    const addressInModule = block.header.replace(/^resource\./, "");
    return [...this.modulesByAddress]
      .filter(([, module]) => module.files.some((file) => file === block.file))
      .map(([moduleAddress]) => joinAddress(moduleAddress, addressInModule));
  }

  /**
   * Lets `moduleAt` find the modules that another root module shares with this one, as if the other root module were
   * called by `prefix`. If that is `module.@prod`, its `module.site` is then found at `module.@prod.module.site`.
   */
  addOtherRootModule(prefix: ModuleStep, otherConfiguration: EditableConfiguration): void {
    for (const [address, { folder }] of otherConfiguration.modulesByAddress) {
      const shared = this.modules.find((module) => module.folder.path === folder.path);
      if (shared) this.modulesByOtherRootAddress.set(joinAddress(formatModule([prefix]), address), shared);
    }
  }

  /**
   * Returns a copy in which each block has the text that `textOf` returns for it. If that is undefined, the block is
   * left out. Edits of the copy do not change this configuration.
   */
  copyWithBlockTexts(
    textOf: (module: EditableModule, block: EditableBlock) => string | undefined,
  ): EditableConfiguration {
    const copyModule = memoize((module: EditableModule) => {
      const files = module.files.map((file) => copyFile(file, (block) => textOf(module, block)));
      return new EditableModule(module.folder, files);
    });
    const modules = new Map([...this.modulesByAddress].map(([address, module]) => [address, copyModule(module)]));
    const copy = new EditableConfiguration(copyModule(this.root), modules, this.unread, this.tfvarsExpressionsOf);
    for (const [address, module] of this.modulesByOtherRootAddress)
      copy.modulesByOtherRootAddress.set(address, copyModule(module));
    return copy;
  }

  /** Returns what the analysis of a state would read from the disk if the edits so far were written. */
  toConfiguration(): Configuration {
    const configOf = memoize(moduleConfigOf);
    const modules = new Map([...this.modulesByAddress].map(([address, module]) => [address, configOf(module)]));
    return { modules, unread: this.unread };
  }
}

/**
 * Reads a root module and all the modules that it calls. `breakableLists` names the arguments that tf-migrate may have
 * left as invalid HCL, such as `policies`.
 */
export async function readEditableConfiguration(
  rootFolder: string,
  breakableLists: readonly string[],
  terragruntUnit?: UnitWithGenerateBlocks,
): Promise<EditableConfiguration> {
  const { modules, unread } = await walkModules(
    rootFolder,
    async (folder) => new EditableModule(folder, await readModuleFiles(folder, breakableLists)),
  );
  const modulesByAddress = new Map([...modules].map(([address, { module }]) => [address, module]));
  // `walkModules` lists the root module first.
  const [root] = modulesByAddress.values();
  if (!root) throw new Error("No root module was read.");
  if (terragruntUnit) root.files.push(...(await readGeneratedBlocks(terragruntUnit, root.folder.path)));
  root.reindex();
  return new EditableConfiguration(root, modulesByAddress, unread, await readVariableFiles(root.folder.path));
}

/** Returns a block in the form that `toMovedBlock`, `toRemovedBlock` and `toImportBlock` read. */
export function summaryOf(block: EditableBlock): BlockSummary {
  return toBlockSummary(block.syntax, { file: block.file.name, line: block.line });
}

/** Joins two parts of an address with a dot. The root module's part is "". */
function joinAddress(outer: string, inner: string): string {
  return [outer, inner].filter(Boolean).join(".");
}

/** The copy has only the blocks, each with the comment above it. */
function copyFile(file: EditableFile, textOf: (block: EditableBlock) => string | undefined): EditableFile {
  const blockTexts: string[] = [];
  for (const block of file.allBlocks) {
    const hcl = textOf(block);
    if (hcl !== undefined) blockTexts.push([...block.commentAbove, hcl].join("\n"));
  }
  const text = `${blockTexts.join("\n\n")}\n`;
  return new EditableFile(file, text, parseBlocks(text) ?? []);
}

function moduleConfigOf(module: EditableModule): ModuleConfig {
  const blocks = module.blocks().filter(({ type }) => ANALYSED_BLOCK_TYPES.includes(type));
  const ordinaryBlocks = blocks.filter(({ file }) => !file.isOverride).map(summaryOf);
  const overrideBlocks = blocks.filter(({ file }) => file.isOverride).map(summaryOf);
  return toModuleConfig(toParsedModule(module.folder.directory, ordinaryBlocks, overrideBlocks), module.folder);
}
