import { groupBy } from "../../base/group-by.js";
import { toImportBlock, toRemovedBlock } from "../../configuration/refactoring-blocks.js";
import { addressOf } from "../../convert/conversions.js";
import { Remarks } from "../../editable/remarks.js";
import type { EditableBlock } from "../../editable/source-file.js";
import { type EditableModule, headerOf } from "../../editable/sources.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { squeezed } from "../../hcl/syntax.js";
import { importsOf } from "../../rules/case.js";
import { type Address, blockOf, formatAddress } from "../../state/address.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments" | "remarks">;

/** Deletes the converter's `import` blocks, since the repair makes those imports with IDs that it has checked. */
export function dropImports(context: Pick<FixContext, "configuration" | "target" | "environments">): void {
  const { configuration, target, environments } = context;
  const alongside = new Set(
    environments.cases
      .flatMap(({ destinations }) => destinations.slice(1))
      .map(({ address }) => relativeLabel(address)),
  );
  for (const module of configuration.modules) {
    const removed = module.pieces("removed").flatMap((piece) => removedResource(piece) ?? []);
    const stored = environments.cases
      .filter((instanceCase) => instanceCase.removed)
      .map(({ instance }) => instance.address);
    // The converter names a resource after the one that it takes over from.
    const takesOver = (to: Address): boolean =>
      [...removed, ...stored].some(
        ({ type, name }) =>
          target.playbook.forType(type).removed?.coveredBy?.includes(to.type) === true &&
          `${to.name}_`.startsWith(`${name}_`),
      );
    for (const piece of module.pieces("import")) {
      const { to } = toImportBlock(headerOf(piece));
      const hasPlaceholder = /<[a-z_]+>/.test(piece.argument("id") ?? "");
      // Terraform refuses an `import` block outside the root module.
      const isMisplaced = module !== configuration.root;
      if (
        target.isOwnType(to.type) &&
        (isMisplaced || hasPlaceholder || takesOver(to) || alongside.has(relativeLabel(to)))
      )
        piece.isDeleted = true;
    }
  }
}

/** Deletes the `removed` blocks that fail under the new provider, or whose entries the repair removes. */
export function dropRemoved(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const casesAt = groupBy(environments.cases, ({ configured }) => configured?.removedBy?.place);
  for (const piece of configuration.modules.flatMap((module) => module.pieces("removed"))) {
    const from = removedResource(piece);
    const cases = casesAt.get(`${piece.file.name}:${piece.line}`) ?? [];
    const isInlined = cases.length > 0 && cases.every(({ removed, route }) => removed && route === "forget");
    if (!from || !(target.isMissingType(from.type) || isInlined)) continue;

    // Without the block, an entry that has a successor would be moved there and then destroyed.
    const stays = cases.some(({ route, configured }) => route !== "forget" && configured?.undeclared.length);
    const wouldDestroy = cases.length > 0 && toRemovedBlock(headerOf(piece)).destroys;
    if (!stays && !wouldDestroy) piece.isDeleted = true;
    else {
      const problem = wouldDestroy
        ? `This block is to destroy ${formatAddress(from)}, which only the old provider can do. Apply it there, or delete the block.`
        : "This block fails under the new provider. To stop managing the object, put this under `decisions` in tfmend.yaml:";
      const labels = new Set(cases.map(({ instance }) => formatAddress(blockOf(instance.address))));
      const decisions = [...labels].map((label) => `${label}: { action: forget }`).join("\n");
      remarks.addTodo({ place: piece, problem, hcl: wouldDestroy ? undefined : decisions });
    }
  }
  return remarks;
}

/** The converter can declare one setting twice, for two old resources. The block that the repair imports to stays. */
export function dropDuplicates(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const blocksOf = (addresses: readonly Address[]): Set<EditableBlock | undefined> =>
    new Set(addresses.map((address) => configuration.resourceAt(address)));
  const imported = blocksOf(environments.cases.flatMap(importsOf).map(({ address }) => address));
  const held = blocksOf(environments.cases.flatMap(({ destinations }) => destinations).map(({ address }) => address));
  for (const module of configuration.modules) {
    for (const [object, pieces] of groupBy(module.pieces("resource"), (piece) => singletonOf(target, piece))) {
      const keeper = pieces.find((piece) => imported.has(piece));
      if (object === undefined || !keeper) continue;
      for (const piece of pieces.filter((other) => !held.has(other))) {
        if (bodyOf(piece) === bodyOf(keeper) && !isReferredTo(module, piece)) piece.isDeleted = true;
        else
          remarks.addTodo({
            place: piece,
            problem: `This block and ${addressOf(keeper)} manage the same object. Delete this one.`,
          });
      }
    }
  }
  return remarks;
}

function removedResource(piece: EditableBlock): Address | undefined {
  const { from } = toRemovedBlock(headerOf(piece));
  return from.kind === "resource" ? from.address : undefined;
}

function relativeLabel({ type, name }: Address): string {
  return `${type}.${name}`;
}

/** Equal for blocks that name the same object, of a type that has one for each path. */
function singletonOf(target: TargetProvider, piece: EditableBlock): string | undefined {
  const requests = target.playbook.pack.releases?.requestsOf(piece.label(0));
  if (!requests?.isSingleton || piece.file.isOverride) return undefined;
  const naming = ["for_each", "count", "provider", ...(requests.notSent ?? [])];
  return JSON.stringify([piece.label(0), naming.map((name) => squeezed(piece.argument(name) ?? ""))]);
}

function bodyOf({ text, block }: EditableBlock): string {
  return squeezed(text.slice(block.open));
}

function isReferredTo(module: EditableModule, resource: EditableBlock): boolean {
  const mention = new RegExp(String.raw`(?<![\w.-])${addressOf(resource).replace(".", "\\.")}(?![\w-])`);
  return module.pieces().some((piece) => piece !== resource && mention.test(piece.text));
}
