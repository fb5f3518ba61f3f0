// What a pass of `tfmend fix` has to tell the user, besides its edits: todos, notes, refusals and warnings. Each pass
// collects its own remarks and returns them. An example is the todo "An apply would change `ttl` of ...", with the HCL
// `ttl = 300` for the user to write.
import type { EditableBlock } from "./editable-block.js";

/** An edit that tfmend cannot make safely, and leaves to the user. */
export interface BlockTodo {
  /**
   * The block to edit. If there is no block, this is an address such as `module.dns.cloudflare_record.www`, or a file.
   */
  readonly place: EditableBlock | string;
  /** Text that finds the right line inside the block, such as `ignore_changes`. */
  readonly near?: string | undefined;
  readonly problem: string;
  /** The HCL that the user should write. */
  readonly hcl?: string | undefined;
}

/** Something to know of a block, with nothing to do. For example, that an argument was left out. */
export interface BlockNote {
  readonly block: EditableBlock;
  readonly note: string;
}

/** A block that the target provider does not accept, and that tfmend has no edit for. `upgrade` asks what to do. */
export interface BlockRefusal {
  readonly block: EditableBlock;
  readonly problem: string;
}

export class Remarks {
  readonly todos: BlockTodo[] = [];
  readonly notes: BlockNote[] = [];
  readonly refusals: BlockRefusal[] = [];
  /** Sentences that are about no single block. */
  readonly warnings = new Set<string>();

  /** Returns the remarks of several passes as one, in the order of the passes. */
  static join(...parts: readonly Remarks[]): Remarks {
    const joined = new Remarks();
    for (const part of parts) {
      for (const todo of part.todos) joined.addTodo(todo);
      for (const note of part.notes) joined.addNote(note);
      for (const refusal of part.refusals) joined.addRefusal(refusal);
      for (const warning of part.warnings) joined.addWarning(warning);
    }
    return joined;
  }

  /** Returns a copy that has everything but the todos. */
  withoutTodos(): Remarks {
    const copy = Remarks.join(this);
    copy.todos.length = 0;
    return copy;
  }

  addTodo(todo: BlockTodo): void {
    this.todos.push(todo);
  }

  addNote(note: BlockNote): void {
    this.notes.push(note);
  }

  addRefusal(refusal: BlockRefusal): void {
    this.refusals.push(refusal);
  }

  addWarning(warning: string): void {
    this.warnings.add(warning);
  }
}
