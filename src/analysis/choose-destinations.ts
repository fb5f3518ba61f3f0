// Works out an instance's destinations, which are its addresses under the target provider. For example,
// `cloudflare_record.www` becomes `cloudflare_dns_record.www`, because the playbook names that type as the successor. A
// `cloudflare_argo` with both of its settings becomes two resources, so it has two destinations.
import { memoize } from "../base/memoize.js";
import type { FileLocation } from "../configuration/configuration.js";
import { declaredResource, followMoves, removedBlockFor } from "../configuration/follow-moves.js";
import { STORED_ID_FORMAT } from "../playbook/import-id.js";
import { type Playbook, type Successor, successorsOf } from "../playbook/playbook.js";
import type { ConfigurationFacts, Destination, ImportSupport } from "../rules/case.js";
import type { Decision } from "../settings/settings.js";
import { type Address, blockAddressOf, formatAddress, formatModule, parseAddress } from "../state/address.js";
import type { Instance } from "../state/state.js";
import type { AnalysisInputs } from "./analysis.js";

/**
 * Returns an instance's destinations and, as `configured`, what the .tf files say of the instance, if they were read.
 * For the address, a decision in tfmend.yaml comes first, then the user's `moved` blocks, then the playbook.
 */
export function chooseDestinations(
  instance: Instance,
  decision: Decision | undefined,
  inputs: AnalysisInputs,
): { destinations: Destination[]; configured: ConfigurationFacts | undefined } {
  const { configuration, playbook } = inputs;
  const moves = configuration && followMoves(configuration, instance.address);
  const movedTo = moves?.address ?? instance.address;
  const successors = findSuccessors(instance, inputs);

  // The type that the user's blocks lead to is kept if it is a successor, or if no playbook knows the old type.
  const changesType = movedTo.type !== instance.type;
  const leadsToSuccessor = successors.some(({ type }) => type === movedTo.type);
  const movesUnknownType = changesType && !playbook.types.includes(instance.type);
  const defaultAddress = leadsToSuccessor || movesUnknownType ? movedTo : { ...movedTo, type: successors[0].type };
  const primary = decidedAddress(instance, decision) ?? defaultAddress;

  // A single successor is never an extra one, even if the user has chosen another type in its place.
  const extraSuccessors = successors.length > 1 ? successors.filter(({ type }) => type !== primary.type) : [];
  const addresses = [primary, ...extraSuccessors.map((successor) => extraAddress(primary, successor, inputs))];
  const destinations = addresses.map((address) => toDestination(address, inputs));
  if (!configuration || !moves) return { destinations, configured: undefined };

  const removedBlock = removedBlockFor(configuration, movedTo);
  const declared = declaredResource(configuration, movedTo);
  // "unknown" means that the module could not be read. An address in such a module does not count as undeclared.
  const resourceBlock = declared === "unknown" ? undefined : declared;
  const undeclared = destinations.filter(({ address }) => !declaredResource(configuration, address));
  const configured: ConfigurationFacts = {
    movedTo,
    movedBy: formatPlace(moves.blocks.at(-1)?.block),
    wholeResourceMovedBy: formatPlace(moves.blocks.find(({ whole }) => whole)?.block),
    isMovedToWrongType: changesType && movedTo.type !== primary.type,
    removedBy: removedBlock && { place: formatPlace(removedBlock) ?? "", destroys: removedBlock.destroys },
    declaredAt: changesType ? undefined : formatPlace(resourceBlock),
    arguments: resourceBlock?.arguments,
    undeclared: undeclared.map(({ label }) => label),
  };
  return { destinations, configured };
}

function formatPlace(place: FileLocation | undefined): string | undefined {
  return place && `${place.file}:${place.line}`;
}

/**
 * Returns the types that an instance becomes. An instance keeps its type if the target provider still has that type.
 * The exception is a type that was split, such as `cloudflare_authenticated_origin_pulls_certificate`: an entry that
 * the old provider wrote goes to the successor that fits its attributes.
 */
function findSuccessors(instance: Instance, { playbook, provider }: AnalysisInputs): [Successor, ...Successor[]] {
  const typePlaybook = playbook.forType(instance.type);
  const targetSchema = provider.schema(instance.type);
  // A type that lists itself among its successors still exists, but for only some of its old instances.
  const wasSplit = typePlaybook.successors?.some(({ type }) => type === instance.type) === true;
  const predatesSplit = wasSplit && (playbook.pack.releases?.isWrittenByOldProvider(instance, targetSchema) ?? true);
  if (targetSchema && !predatesSplit) return [{ type: instance.type }];

  const fittingSuccessors = successorsOf(typePlaybook, instance.attributes);
  // If the target provider still has the old type, a successor that it lacks is no option.
  const availableSuccessors = targetSchema
    ? fittingSuccessors.filter(({ type }) => provider.schema(type))
    : fittingSuccessors;
  const [first = { type: instance.type }, ...rest] = availableSuccessors;
  return [first, ...rest];
}

/**
 * Returns the address that a decision's `to` names, or undefined if it has none. The instance keeps the keys that `to`
 * leaves out: with `to: cloudflare_dns_record.b`, `cloudflare_record.a[1]` goes to `cloudflare_dns_record.b[1]`.
 */
function decidedAddress({ address }: Instance, decision: Decision | undefined): Address | undefined {
  if (!decision || !("to" in decision) || decision.to === undefined) return undefined;
  const to = parseAddress(decision.to);
  if (!to) return undefined;
  // If `to` names the instance's own module without keys, as `module.site` does for `module.site["eu"]`, the keys stay.
  const isSameModuleCall = formatModule(to.module) === formatModule(blockAddressOf(address).module);
  return { ...to, module: isSameModuleCall ? address.module : to.module, key: to.key ?? address.key };
}

/**
 * Returns the address of the second resource that an instance becomes. That resource has the same name as the first,
 * unless the configuration declares it with tf-migrate's suffix, as in `cloudflare_argo_tiered_caching.a_tiered`.
 */
function extraAddress(primary: Address, { type, suffix = "" }: Successor, { configuration }: AnalysisInputs): Address {
  const suffixed = { ...primary, type, name: primary.name + suffix };
  const block = configuration && declaredResource(configuration, suffixed);
  return block && block !== "unknown" ? suffixed : { ...primary, type };
}

/** Works out `importSupportOf` once for each playbook, target and type, since thousands of instances can share them. */
const cachedImportSupport = memoize((playbook: Playbook) =>
  memoize((target: string) => memoize((type: string) => importSupportOf(type, target, playbook))),
);

function toDestination(address: Address, { provider, playbook, target }: AnalysisInputs): Destination {
  return {
    address,
    label: formatAddress(address),
    schema: provider.schema(address.type),
    import: cachedImportSupport(playbook)(target)(address.type),
  };
}

/** Returns the format of a type's import ID under the target provider, or the reason why it cannot be imported. */
export function importSupportOf(type: string, target: string, playbook: Playbook): ImportSupport {
  const typePlaybook = playbook.forType(type);
  const { releases } = playbook.pack;
  const measuredFormat = releases?.importFormat(type, target);
  if (typePlaybook.noImport) return { impossible: typePlaybook.noImport };

  // The formats come from measurements of the provider's releases. The playbook has the format instead if the measured
  // import is irregular ("?"), or if no measured release has the type.
  const usesPlaybookFormat = measuredFormat === "?" || !releases?.targetProviderHasType(type);
  const format = usesPlaybookFormat ? typePlaybook.importFormat : measuredFormat;
  if (format) return { format };
  // Nothing was measured of this provider, so the entry's `id` is the only import ID to try.
  if (!releases) return { format: STORED_ID_FORMAT };
  if (measuredFormat) return { impossible: "no playbook gives its import ID's format" };
  return { impossible: `provider ${target} has no import for it` };
}
