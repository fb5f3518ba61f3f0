// Picks the name of a converted or new block, so that no two blocks of a module have the same address. Two old types
// can have the same new type, as `cloudflare_device_settings_policy` and `cloudflare_zero_trust_device_profiles` do. If
// each has a block named `office`, the second block that is converted is named `office_2`.
import { firstFreeName } from "../../base/first-free-name.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { addressOf } from "../conversions.js";

/** The addresses that are taken in one module: those of its resources and data sources, and those claimed since. */
export class UniqueBlockNames {
  private readonly takenAddresses: Set<string>;

  constructor(module: EditableModule) {
    this.takenAddresses = new Set([...module.blocks("resource"), ...module.blocks("data")].map(addressOf));
  }

  /**
   * Reserves and returns `name`, with a number added if the name is taken. For a data source, `type` is `data.TYPE`.
   */
  claim(type: string, name: string): string {
    const freeName = firstFreeName(name, (candidate) => this.takenAddresses.has(`${type}.${candidate}`));
    this.takenAddresses.add(`${type}.${freeName}`);
    return freeName;
  }
}
