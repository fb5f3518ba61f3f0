import type { Written } from "../source/edit-block.js";
import { Piece } from "../source/source-file.js";
import { Module, Sources } from "../source/sources.js";
import { Nullability } from "./block/nullability.js";
import { OldBlock } from "./block/old-block.js";

/** What became of one block in this run. */
export interface Outcome {
  readonly old: OldBlock;
  /** The block that continues it. Undefined where none does. */
  readonly piece: Piece | undefined;
  /** Its own, deleted or not. */
  readonly former: Piece;
  /** The addresses of every block that took over some of it, for `depends_on`. */
  readonly heirs: readonly string[];
  /** False where only some parts of it were old. */
  readonly isWhole: boolean;
}

/** The blocks that this run has converted, for the steps that follow their references. */
export class Conversions {
  readonly nullability: Nullability;
  private readonly byAddress = new Map<string, Outcome>();
  private readonly byPiece = new Map<Piece, Outcome>();

  constructor(sources: Sources) {
    this.nullability = new Nullability(sources);
  }

  get all(): Outcome[] {
    return [...this.byAddress.values()];
  }

  read(module: Module, written: Written): OldBlock {
    return new OldBlock(module, written, this.nullability);
  }

  add(outcome: Outcome): void {
    this.byAddress.set(`${outcome.old.module.folder.path} ${outcome.old.address}`, outcome);
    if (outcome.piece) this.byPiece.set(outcome.piece, outcome);
  }

  /** Deletes a block, and records the addresses that take its place. */
  deleteBlock(piece: Piece, old: OldBlock, heirs: Outcome["heirs"], isWhole = true): void {
    piece.isDeleted = true;
    this.add({ old, piece: undefined, former: piece, heirs, isWhole });
  }

  /** By the address that a block had. */
  of(module: Module, address: string): Outcome | undefined {
    return this.byAddress.get(`${module.folder.path} ${address}`);
  }

  behind(piece: Piece): Outcome | undefined {
    return this.byPiece.get(piece);
  }
}

/** How a reference names a resource or a data source. */
export function addressOf(piece: Piece): string {
  return piece.header.replace(/^resource\./, "");
}
