import { firstFreeName } from "../../base/first-free-name.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { addressOf } from "../conversions.js";

/**
 * Hands out block names that are unique in a module. A name can be taken if two old types have the same successor, as
 * `cloudflare_device_settings_policy` and `cloudflare_zero_trust_device_profiles` do.
 */
export class UniqueBlockNames {
  private readonly takenAddresses: Set<string>;

  constructor(module: EditableModule) {
    this.takenAddresses = new Set([...module.blocks("resource"), ...module.blocks("data")].map(addressOf));
  }

  /** Reserves and returns `name`, with a number added if it is taken. For a data source, `type` is `data.TYPE`. */
  claim(type: string, name: string): string {
    const freeName = firstFreeName(name, (candidate) => this.takenAddresses.has(`${type}.${candidate}`));
    this.takenAddresses.add(`${type}.${freeName}`);
    return freeName;
  }
}
