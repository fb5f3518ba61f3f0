// tf-migrate can declare the same setting twice, if two old resources both set it. The two blocks would then manage one
// live object. `tfmend fix` keeps the block that the repair of the state imports to, and deletes the other:
//
//   resource "cloudflare_argo_tiered_caching" "a" { zone_id = var.zone_id, value = "on" }
//   resource "cloudflare_argo_tiered_caching" "b" { zone_id = var.zone_id, value = "on" }
//   ->
//   resource "cloudflare_argo_tiered_caching" "a" { zone_id = var.zone_id, value = "on" }
import { groupBy } from "../../base/group-by.js";
import { addressOf } from "../../convert/conversions.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { Remarks } from "../../editable/remarks.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { withoutLayout } from "../../hcl/syntax.js";
import { type Destination, destinationsToImport } from "../../rules/case.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

/**
 * A duplicate is not deleted if its arguments differ from those of the kept block, or if something refers to it. It
 * then gets a todo.
 */
export function dropDuplicateResources({ configuration, target, environments }: Context): Remarks {
  const remarks = new Remarks();
  const blocksAt = (destinations: readonly Destination[]): Set<EditableBlock | undefined> =>
    new Set(destinations.map(({ address }) => configuration.resourceAt(address)));
  // A case is the analysis of one state entry, and its destinations are the addresses that it has after the upgrade.
  const importedBlocks = blocksAt(environments.cases.flatMap(destinationsToImport));
  const destinationBlocks = blocksAt(environments.cases.flatMap(({ destinations }) => destinations));

  for (const module of configuration.modules) {
    for (const [key, blocks] of groupBy(module.blocks("resource"), (block) => singletonKeyOf(target, block))) {
      const keptBlock = blocks.find((block) => importedBlocks.has(block));
      if (key === undefined || !keptBlock) continue;

      // A block that some state entry goes to is never deleted.
      for (const duplicate of blocks.filter((block) => !destinationBlocks.has(block))) {
        if (haveSameBody(duplicate, keptBlock) && !isReferredTo(module, duplicate)) {
          duplicate.isDeleted = true;
          continue;
        }
        const problem = `This block and ${addressOf(keptBlock)} manage the same object. Delete this one.`;
        remarks.addTodo({ place: duplicate, problem });
      }
    }
  }
  return remarks;
}

/**
 * Returns a key that is equal for two blocks that manage the same live object. It is undefined unless the type is a
 * singleton, which has exactly one object at each API path, as a zone's setting has.
 */
function singletonKeyOf(target: TargetProvider, block: EditableBlock): string | undefined {
  const type = block.label(0);
  const requests = target.playbook.pack.releases?.requestsOf(type);
  if (!requests?.isSingleton || block.file.isOverride) return undefined;
  // The arguments that go into no request body, such as `zone_id`, say which object the block manages.
  const identifyingArguments = ["for_each", "count", "provider", ...(requests.notSent ?? [])];
  return JSON.stringify([type, identifyingArguments.map((name) => withoutLayout(block.argument(name) ?? ""))]);
}

function haveSameBody(a: EditableBlock, b: EditableBlock): boolean {
  return withoutLayout(a.text.slice(a.syntax.open)) === withoutLayout(b.text.slice(b.syntax.open));
}

/** Whether the resource's address appears in the text of another block of the module. */
function isReferredTo(module: EditableModule, resource: EditableBlock): boolean {
  const address = new RegExp(String.raw`(?<![\w.-])${addressOf(resource).replace(".", "\\.")}(?![\w-])`);
  return module.blocks().some((block) => block !== resource && address.test(block.text));
}
