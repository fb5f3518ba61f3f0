import { firstFree } from "../../base/first-free.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import { addressOf } from "../conversions.js";

/** The addresses that a module's blocks have, or have been given. */
export class FreeNames {
  private readonly taken: Set<string>;

  constructor(module: EditableModule) {
    this.taken = new Set([...module.blocks("resource"), ...module.blocks("data")].map(addressOf));
  }

  /** The name itself where it is free, and otherwise one with a number. */
  claim(type: string, name: string): string {
    const free = firstFree(name, (one) => this.taken.has(`${type}.${one}`));
    this.taken.add(`${type}.${free}`);
    return free;
  }
}
