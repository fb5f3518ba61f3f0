import { groupBy } from "../base/group-by.js";
import { Dependencies } from "../editable/dependencies.js";
import { addDependency } from "../editable/edit-block.js";
import { Job } from "../fix/job.js";
import { type Address, formatModule, parseAddress } from "../state/address.js";

/**
 * Has an update that spoils the provider's later requests wait for one of each type that it would harm. Those then go
 * out whole, and leave the provider in a state that nothing spoils.
 */
export function orderWrites(job: Job): void {
  for (const { judged } of job.environments.filter(({ isGuest }) => !isGuest)) {
    for (const { address, details } of judged) {
      const spoils = details.flatMap((detail) => (detail.level === "blocked" ? (detail.spoils ?? []) : []));
      const spoiler = parseAddress(address);
      if (spoiler && spoils.length > 0)
        putLast(
          job,
          spoiler,
          spoils.flatMap((label) => parseAddress(label) ?? []),
        );
    }
  }
}

function putLast(job: Job, spoiler: Address, victims: readonly Address[]): void {
  const [module, piece] = [job.sources.moduleAt(spoiler.module), job.sources.resourceAt(spoiler)];
  if (!module || !piece) return;
  const own = `${spoiler.type}.${spoiler.name}`;
  const dependencies = new Dependencies();
  // A block that this run has edited may need no update any more. The next plan tells.
  const open = victims.filter((victim) => !job.sources.resourceAt(victim)?.isChanged);
  for (const alike of groupBy(open, ({ type }) => type).values()) {
    const names = alike.flatMap((victim) => nameFrom(spoiler, victim) ?? []);
    // To wait for something that refers to the spoiler would be a cycle.
    const first = names.find((name) => !dependencies.leadsTo(module, name, [own]));
    if (first) addDependency(piece, first);
  }
}

/** How a module names a resource of its own, or the call that leads to one. */
export function nameFrom({ module }: Address, victim: Address): string | undefined {
  if (formatModule(victim.module.slice(0, module.length)) !== formatModule(module)) return undefined;
  const call = victim.module[module.length];
  return call ? `module.${call.name}` : `${victim.type}.${victim.name}`;
}
