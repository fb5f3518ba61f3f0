// Records what has become of each block, such as `cloudflare_record.www` becoming `cloudflare_dns_record.www`. Later
// passes use this to correct references, and to know which blocks this run has converted.
import { groupBy } from "../base/group-by.js";
import type { ParsedBlock } from "../editable/edit-block.js";
import type { EditableBlock } from "../editable/editable-block.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { EditableModule } from "../editable/editable-module.js";
import type { Playbook } from "../playbook/playbook.js";
import type { AttributeShapes, Shape } from "../provider/shape.js";
import { OldBlock } from "./block/old-block.js";
import { TypeInference } from "./types/type-inference.js";

/** What became of one block in this run of `tfmend fix`. */
export interface BlockConversion {
  /** The block as it was before any edit. */
  readonly old: OldBlock;
  /** The converted block, or undefined if the block was deleted. */
  readonly block: EditableBlock | undefined;
  /** The block's place in its file, which exists even if the block was deleted. A note or a new block can go there. */
  readonly sourceBlock: EditableBlock;
  /**
   * The address of every block that has some of the old block's content now. `cloudflare_argo.main` can have two:
   * `cloudflare_argo_smart_routing.main` and `cloudflare_argo_tiered_caching.main_tiered`. A `depends_on` that named
   * the old block must list them all.
   */
  readonly newAddresses: readonly string[];
  /**
   * True if the block was still written for the old provider. False if a person or another tool had converted it, so
   * that this run converted only the arguments and nested blocks that the target provider refuses.
   */
  readonly isFullConversion: boolean;
  /** True if the block had one instance, and now has `count = CONDITION ? 1 : 0`. References then need `[0]`. */
  readonly gainsIndex?: boolean;
}

/** The conversions of one run. The class also reads old blocks, so that they all share one cache of inferred types. */
export class Conversions {
  private readonly inference: TypeInference;
  private readonly byOldAddress = new Map<string, BlockConversion>();
  private readonly byNewBlock = new Map<EditableBlock, BlockConversion>();

  constructor(
    configuration: EditableConfiguration,
    private readonly playbook: Playbook,
  ) {
    this.inference = new TypeInference(configuration, (type) => this.oldResourceShapes(type));
  }

  get all(): BlockConversion[] {
    return [...this.byOldAddress.values()];
  }

  /** Reads a block with the argument types of the old provider. This records nothing. */
  readOldBlock(module: EditableModule, block: ParsedBlock): OldBlock {
    return new OldBlock(module, block, this.inference, this.oldShapesOf(block));
  }

  add(conversion: BlockConversion): void {
    this.byOldAddress.set(addressKey(conversion.old.module, conversion.old.address), conversion);
    if (conversion.block) this.byNewBlock.set(conversion.block, conversion);
  }

  /** Deletes a block, and records the addresses that take its place. */
  deleteAndRecord(block: EditableBlock, old: OldBlock, newAddresses: readonly string[], isFullConversion = true): void {
    this.add(deleteBlock(block, old, newAddresses, isFullConversion));
  }

  /** Returns the conversion of the block that had this address, such as `cloudflare_record.www`. */
  forOldAddress(module: EditableModule, address: string): BlockConversion | undefined {
    return this.byOldAddress.get(addressKey(module, address));
  }

  /** Returns the conversion that produced this block, or undefined if this run has not converted it. */
  forNewBlock(block: EditableBlock): BlockConversion | undefined {
    return this.byNewBlock.get(block);
  }

  /** Returns the shapes of a block's arguments, which are their types in the old provider's schema. */
  private oldShapesOf({ syntax }: ParsedBlock): AttributeShapes | undefined {
    const type = syntax.labels[0]?.name ?? "";
    if (syntax.type === "resource") return this.oldResourceShapes(type);
    if (syntax.type !== "data") return undefined;
    // tfmend stores the old schemas of resources only. For a data source, the playbook lists the argument types.
    return shapesFromPatterns(Object.entries(this.playbook.dataSources[type]?.types ?? {}));
  }

  private oldResourceShapes(type: string): AttributeShapes | undefined {
    return this.playbook.pack.releases?.oldSchemaOf(type)?.attributes;
  }
}

/** Deletes a block, and returns the conversion. A pass that may not change `Conversions` returns that to its caller. */
export function deleteBlock(
  block: EditableBlock,
  old: OldBlock,
  newAddresses: readonly string[],
  isFullConversion = true,
): BlockConversion {
  block.isDeleted = true;
  return { old, block: undefined, sourceBlock: block, newAddresses, isFullConversion };
}

/** Returns a block's current address in its module, such as `cloudflare_zone.main` or `data.cloudflare_zone.main`. */
export function addressOf(block: EditableBlock): string {
  return block.header.replace(/^resource\./, "");
}

function addressKey(module: EditableModule, address: string): string {
  return `${module.folder.path} ${address}`;
}

/**
 * Nests types that are listed by dotted names.
 *
 *   filter.paused: bool   ->   { filter: { object: { paused: "bool" } } }
 */
function shapesFromPatterns(types: readonly (readonly [pattern: string, shape: Shape])[]): AttributeShapes {
  const typesByFirstName = groupBy(types, ([pattern]) => pattern.replace(/\..*/, ""));
  const shapes = [...typesByFirstName].map(([name, group]): [string, Shape] => {
    const [[firstPattern, firstShape]] = group;
    if (firstPattern === name) return [name, firstShape];
    const innerTypes = group.map(([pattern, shape]) => [pattern.slice(name.length + 1), shape] as const);
    return [name, { object: shapesFromPatterns(innerTypes) }];
  });
  return Object.fromEntries(shapes);
}
