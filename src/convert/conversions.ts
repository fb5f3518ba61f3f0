import { groupBy } from "../base/group-by.js";
import type { ParsedBlock } from "../editable/edit-block.js";
import { EditableConfiguration, EditableModule } from "../editable/editable-configuration.js";
import { EditableBlock } from "../editable/editable-file.js";
import type { Playbook } from "../playbook/playbook.js";
import type { Attributes, Shape } from "../provider/shape.js";
import { OldBlock } from "./block/old-block.js";
import { Inference } from "./types/inference.js";

/** What became of one block in this run. */
export interface BlockConversion {
  readonly old: OldBlock;
  /** The block that continues it. Undefined where none does. */
  readonly block: EditableBlock | undefined;
  /** Its own, deleted or not. */
  readonly former: EditableBlock;
  /** The addresses of every block that took over some of it, for `depends_on`. */
  readonly heirs: readonly string[];
  /** False where only some parts of it were old. */
  readonly isWhole: boolean;
  /** It had one instance, and now has a `count` of one or none. */
  readonly gainsIndex?: boolean;
}

/** The blocks that this run has converted, for the steps that follow their references. */
export class Conversions {
  private readonly inference: Inference;
  private readonly byAddress = new Map<string, BlockConversion>();
  private readonly byBlock = new Map<EditableBlock, BlockConversion>();

  constructor(
    configuration: EditableConfiguration,
    private readonly playbook: Playbook,
  ) {
    this.inference = new Inference(configuration, (type) => playbook.pack.releases?.previousSchema(type)?.attributes);
  }

  get all(): BlockConversion[] {
    return [...this.byAddress.values()];
  }

  read(module: EditableModule, written: ParsedBlock): OldBlock {
    return new OldBlock(module, written, this.inference, this.oldShapesOf(written));
  }

  add(outcome: BlockConversion): void {
    this.byAddress.set(`${outcome.old.module.folder.path} ${outcome.old.address}`, outcome);
    if (outcome.block) this.byBlock.set(outcome.block, outcome);
  }

  /** Deletes a block, and records the addresses that take its place. */
  deleteBlock(block: EditableBlock, old: OldBlock, heirs: BlockConversion["heirs"], isWhole = true): void {
    this.add(deleteBlock(block, old, heirs, isWhole));
  }

  /** By the address that a block had. */
  of(module: EditableModule, address: string): BlockConversion | undefined {
    return this.byAddress.get(`${module.folder.path} ${address}`);
  }

  behind(block: EditableBlock): BlockConversion | undefined {
    return this.byBlock.get(block);
  }

  /** The catalog has no data sources, so a playbook gives the types of their arguments. */
  private oldShapesOf({ syntax }: ParsedBlock): Attributes | undefined {
    const type = syntax.labels[0]?.name ?? "";
    if (syntax.type === "resource") return this.playbook.pack.releases?.previousSchema(type)?.attributes;
    return syntax.type === "data"
      ? nestedShapes(Object.entries(this.playbook.dataSources[type]?.types ?? {}))
      : undefined;
  }
}

/** Deletes a block. Returns the record of that, with the addresses that take its place. */
export function deleteBlock(
  block: EditableBlock,
  old: OldBlock,
  heirs: readonly string[],
  isWhole = true,
): BlockConversion {
  block.isDeleted = true;
  return { old, block: undefined, former: block, heirs, isWhole };
}

/** From `filter.paused: bool` to the shape of a block with that argument. */
function nestedShapes(types: readonly (readonly [string, Shape])[]): Attributes {
  const byName = groupBy(types, ([pattern]) => pattern.replace(/\..*/, ""));
  const shapes = [...byName].map(([name, own]): [string, Shape] => {
    const inner = own.map(([pattern, shape]) => [pattern.slice(name.length + 1), shape] as const);
    return [name, own[0][0] === name ? own[0][1] : { object: nestedShapes(inner) }];
  });
  return Object.fromEntries(shapes);
}

/** How a reference names a resource or a data source. */
export function addressOf(block: EditableBlock): string {
  return block.header.replace(/^resource\./, "");
}
