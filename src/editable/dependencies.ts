import { remember } from "../base/remember.js";
import { type Reference, referencesIn, referencesInExpression } from "../hcl/references.js";
import type { EditableModule } from "./editable-configuration.js";

/** What waits for what inside a module. It remembers, so it is good only until a block gains a reference. */
export class Dependencies {
  private readonly directlyIn = remember((module: EditableModule) =>
    remember((address: string) => referencesOf(module, address).map(addressIn)),
  );

  /** Whether an expression refers to one of some addresses, directly or not. */
  leadsTo(module: EditableModule, hcl: string, addresses: readonly string[]): boolean {
    if (!hcl.includes(".")) return false;
    const reached = new Set(referencesInExpression(hcl).map(addressIn));
    for (const address of reached) {
      if (addresses.includes(address)) return true;
      for (const next of this.directlyIn(module)(address)) reached.add(next);
    }
    return false;
  }
}

/** The addresses of the resources that a block refers to directly. */
export function resourcesNamedIn(block: string): string[] {
  const addresses = new Set(
    referencesIn(block)
      .filter(({ isBound }) => !isBound)
      .map(addressIn),
  );
  // Only a resource's type has an underscore in it, where `var`, `local` and the like have none.
  return [...addresses].filter((address) => /^[a-z\d]+_\w+\./.test(address));
}

/** `TYPE.NAME`, `data.TYPE.NAME`, `module.NAME` or `local.NAME`. */
function addressIn({ steps }: Reference): string {
  return steps
    .slice(0, steps[0].text === "data" ? 3 : 2)
    .map(({ text }) => text)
    .join(".");
}

function referencesOf(module: EditableModule, address: string): Reference[] {
  const [kind, name = ""] = address.split(".");
  if (kind === "local") {
    const values = module.blocks("locals").flatMap((block) => block.argument(name) ?? []);
    return values.flatMap(referencesInExpression);
  }
  const header = kind === "data" || kind === "module" ? address : `resource.${address}`;
  return module.named(header).flatMap(({ text }) => referencesIn(text));
}
