import { remember } from "../base/remember.js";
import type { Place } from "../configuration/configuration.js";
import { declaredResource, followMoves, removedBlockFor } from "../configuration/follow-moves.js";
import { STORED_ID } from "../playbook/import-id.js";
import { type Playbook, type Successor, successorsOf } from "../playbook/playbook.js";
import type { Configured, Destination } from "../rules/case.js";
import type { Decision } from "../settings/settings.js";
import { type Address, blockOf, formatAddress, formatModule, parseAddress } from "../state/address.js";
import type { Instance } from "../state/state.js";
import type { Inputs } from "./analysis.js";

/** Where an instance belongs: by the user's decision, else their `moved` blocks, else the playbook. */
export function chooseDestinations(
  instance: Instance,
  decision: Decision | undefined,
  inputs: Inputs,
): { destinations: Destination[]; configured: Configured | undefined } {
  const { configuration, playbook } = inputs;
  const moves = configuration && followMoves(configuration, instance.address);
  const movedTo = moves?.address ?? instance.address;
  const successors = fittingSuccessors(instance, inputs);
  const isChosen = ({ type }: Successor): boolean => type === movedTo.type;
  const changesType = movedTo.type !== instance.type;
  const isTrusted = changesType && !playbook.types.includes(instance.type);

  const decided = decidedAddress(instance, decision);
  const primary =
    decided ?? (successors.some(isChosen) || isTrusted ? movedTo : { ...movedTo, type: successors[0].type });
  const alongside = successors.length > 1 ? successors.filter(({ type }) => type !== primary.type) : [];
  const addresses = [primary, ...alongside.map((successor) => nameAlongside(primary, successor, inputs))];
  const destinations = addresses.map((address) => toDestination(address, inputs));
  if (!configuration || !moves) return { destinations, configured: undefined };

  const removedBy = removedBlockFor(configuration, movedTo);
  const own = declaredResource(configuration, movedTo);
  const configured: Configured = {
    movedTo,
    movedBy: placeOf(moves.blocks.at(-1)?.block),
    wholeMove: placeOf(moves.blocks.find(({ whole }) => whole)?.block),
    misdirected: changesType && movedTo.type !== primary.type,
    removedBy: removedBy && { place: placeOf(removedBy) ?? "", destroys: removedBy.destroys },
    declaredAt: own === "unknown" || changesType ? undefined : placeOf(own),
    arguments: own === "unknown" ? undefined : own?.arguments,
    undeclared: destinations
      .filter(({ address }) => !declaredResource(configuration, address))
      .map(({ label }) => label),
  };
  return { destinations, configured };
}

function placeOf(place: Place | undefined): string | undefined {
  return place && `${place.file}:${place.line}`;
}

/** A type that the release still has stays as it is, unless the release split it and this instance is older. */
function fittingSuccessors(instance: Instance, { playbook, provider }: Inputs): [Successor, ...Successor[]] {
  const typePlaybook = playbook.forType(instance.type);
  const own = provider.schema(instance.type);
  const wasSplit = typePlaybook.successors?.some(({ type }) => type === instance.type) === true;
  const isOlder = wasSplit && (playbook.pack.releases?.isFromPrevious(instance, own) ?? true);
  const stays = own !== undefined && !isOlder;
  const fitting = stays ? [] : successorsOf(typePlaybook, instance.attributes);
  const [first = { type: instance.type }, ...others] = own
    ? fitting.filter(({ type }) => provider.schema(type))
    : fitting;
  return [first, ...others];
}

/** A decision that names a resource keeps each instance's keys. */
function decidedAddress({ address }: Instance, decision: Decision | undefined): Address | undefined {
  const to = decision && "to" in decision && decision.to !== undefined ? parseAddress(decision.to) : undefined;
  if (!to) return undefined;
  const isSameCall = formatModule(to.module) === formatModule(blockOf(address).module);
  return { ...to, module: isSameCall ? address.module : to.module, key: to.key ?? address.key };
}

function nameAlongside(primary: Address, { type, suffix = "" }: Successor, { configuration }: Inputs): Address {
  const suffixed = { ...primary, type, name: primary.name + suffix };
  const block = configuration && declaredResource(configuration, suffixed);
  return block && block !== "unknown" ? suffixed : { ...primary, type };
}

const knownImports = remember((playbook: Playbook) =>
  remember((target: string) => remember((type: string) => importOf(type, target, playbook))),
);

function toDestination(address: Address, { provider, playbook, target }: Inputs): Destination {
  return {
    address,
    label: formatAddress(address),
    schema: provider.schema(address.type),
    import: knownImports(playbook)(target)(address.type),
  };
}

export function importOf(type: string, target: string, playbook: Playbook): Destination["import"] {
  const typePlaybook = playbook.forType(type);
  const { releases } = playbook.pack;
  const measured = releases?.importFormat(type, target);
  if (typePlaybook.noImport) return { impossible: typePlaybook.noImport };
  // A playbook's format also serves a type that is newer than every catalog.
  const format = measured === "?" || !releases?.isListed(type) ? typePlaybook.importFormat : measured;
  if (format) return { format };
  if (!releases) return { format: STORED_ID };
  return {
    impossible: measured ? "no playbook gives its import ID's format" : `provider ${target} has no import for it`,
  };
}
