// Writes the `moved`, `import` and `removed` blocks of a repair, laid out as `terraform fmt` would leave them. The
// addresses come from `formatAddress`, so they are already valid HCL. For example:
//
//   import {
//     to = cloudflare_dns_record.www
//     id = "ZONE_ID/RECORD_ID"
//   }
import { quoteHcl } from "../state/hcl-string.js";

export function movedBlock(from: string, to: string): string {
  return `moved {\n  from = ${from}\n  to   = ${to}\n}\n`;
}

export function importBlock(to: string, id: string): string {
  return `import {\n  to = ${to}\n  id = ${quoteHcl(id)}\n}\n`;
}

/** Returns a `removed` block with `destroy = false`, without which Terraform would destroy the live object. */
export function removedBlock(from: string): string {
  return `removed {\n  from = ${from}\n\n  lifecycle {\n    destroy = false\n  }\n}\n`;
}
