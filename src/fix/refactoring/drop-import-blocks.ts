import { groupBy } from "../../base/group-by.js";
import { toImportBlock, toRemovedBlock } from "../../configuration/refactoring-blocks.js";
import { addressOf } from "../../convert/conversions.js";
import { type EditableModule, headerOf } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { Remarks } from "../../editable/remarks.js";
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
    const removed = module.blocks("removed").flatMap((block) => removedResource(block) ?? []);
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
    for (const block of module.blocks("import")) {
      const { to } = toImportBlock(headerOf(block));
      const hasPlaceholder = /<[a-z_]+>/.test(block.argument("id") ?? "");
      // Terraform refuses an `import` block outside the root module.
      const isMisplaced = module !== configuration.root;
      if (
        target.isOwnType(to.type) &&
        (isMisplaced || hasPlaceholder || takesOver(to) || alongside.has(relativeLabel(to)))
      )
        block.isDeleted = true;
    }
  }
}

/** Deletes the `removed` blocks that fail under the new provider, or whose entries the repair removes. */
export function dropRemoved(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const casesAt = groupBy(environments.cases, ({ configured }) => configured?.removedBy?.place);
  for (const block of configuration.modules.flatMap((module) => module.blocks("removed"))) {
    const from = removedResource(block);
    const cases = casesAt.get(`${block.file.name}:${block.line}`) ?? [];
    const isInlined = cases.length > 0 && cases.every(({ removed, route }) => removed && route === "forget");
    if (!from || !(target.isMissingType(from.type) || isInlined)) continue;

    // Without the block, an entry that has a successor would be moved there and then destroyed.
    const stays = cases.some(({ route, configured }) => route !== "forget" && configured?.undeclared.length);
    const wouldDestroy = cases.length > 0 && toRemovedBlock(headerOf(block)).destroys;
    if (!stays && !wouldDestroy) block.isDeleted = true;
    else {
      const problem = wouldDestroy
        ? `This block is to destroy ${formatAddress(from)}, which only the old provider can do. Apply it there, or delete the block.`
        : "This block fails under the new provider. To stop managing the object, put this under `decisions` in tfmend.yaml:";
      const labels = new Set(cases.map(({ instance }) => formatAddress(blockOf(instance.address))));
      const decisions = [...labels].map((label) => `${label}: { action: forget }`).join("\n");
      remarks.addTodo({ place: block, problem, hcl: wouldDestroy ? undefined : decisions });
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
    for (const [object, blocks] of groupBy(module.blocks("resource"), (block) => singletonOf(target, block))) {
      const keeper = blocks.find((block) => imported.has(block));
      if (object === undefined || !keeper) continue;
      for (const block of blocks.filter((other) => !held.has(other))) {
        if (bodyOf(block) === bodyOf(keeper) && !isReferredTo(module, block)) block.isDeleted = true;
        else
          remarks.addTodo({
            place: block,
            problem: `This block and ${addressOf(keeper)} manage the same object. Delete this one.`,
          });
      }
    }
  }
  return remarks;
}

function removedResource(block: EditableBlock): Address | undefined {
  const { from } = toRemovedBlock(headerOf(block));
  return from.kind === "resource" ? from.address : undefined;
}

function relativeLabel({ type, name }: Address): string {
  return `${type}.${name}`;
}

/** Equal for blocks that name the same object, of a type that has one for each path. */
function singletonOf(target: TargetProvider, block: EditableBlock): string | undefined {
  const requests = target.playbook.pack.releases?.requestsOf(block.label(0));
  if (!requests?.isSingleton || block.file.isOverride) return undefined;
  const naming = ["for_each", "count", "provider", ...(requests.notSent ?? [])];
  return JSON.stringify([block.label(0), naming.map((name) => squeezed(block.argument(name) ?? ""))]);
}

function bodyOf({ text, syntax }: EditableBlock): string {
  return squeezed(text.slice(syntax.open));
}

function isReferredTo(module: EditableModule, resource: EditableBlock): boolean {
  const mention = new RegExp(String.raw`(?<![\w.-])${addressOf(resource).replace(".", "\\.")}(?![\w-])`);
  return module.blocks().some((block) => block !== resource && mention.test(block.text));
}
