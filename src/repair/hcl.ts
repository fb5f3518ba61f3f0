import { quoteHcl } from "../state/hcl-string.js";

// Everything here comes out as `terraform fmt` would leave it. An address from formatAddress is valid HCL as it is.

export function movedBlock(from: string, to: string): string {
  return `moved {\n  from = ${from}\n  to   = ${to}\n}\n`;
}

export function importBlock(to: string, id: string): string {
  return `import {\n  to = ${to}\n  id = ${quoteHcl(id)}\n}\n`;
}

/** Without `destroy = false`, a `removed` block destroys the object. */
export function removedBlock(from: string): string {
  return `removed {\n  from = ${from}\n\n  lifecycle {\n    destroy = false\n  }\n}\n`;
}
