import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { parseAddress } from "../../state/address.js";

/** Returns the block for an address as tfmend.yaml writes it, such as `cloudflare_dns_record.www`. */
export function resourceBlockAt(configuration: EditableConfiguration, addressText: string): EditableBlock | undefined {
  const address = parseAddress(addressText);
  return address && configuration.resourceAt(address);
}
