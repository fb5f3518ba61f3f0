// Goes through the provider's `resource` blocks in every module for `tfmend fix`, and decides what happens to each:
//
// - A child, such as a `cloudflare_access_policy` with an `application_id`, becomes an item of its parent resource.
// - A block of a retired product, such as a `cloudflare_firewall_rule`, becomes an item of a `cloudflare_ruleset`.
// - A block that the user has decided to forget in tfmend.yaml is deleted.
// - `convertResource` converts an ordinary block, such as a `cloudflare_record` to a `cloudflare_dns_record`.
import { expandOneLineBlock } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { Remarks } from "../../editable/remarks.js";
import type { Environments } from "../../fix-inputs/environments.js";
import type { Member } from "../../hcl/syntax.js";
import type { InstanceCase } from "../../rules/case.js";
import { META_ARGUMENTS } from "../block/old-block.js";
import { belongsInline, childLogicOf } from "../children/child-logic.js";
import { addDefaultParents } from "../children/default-parents.js";
import type { BlockToConvert } from "../children/find-parents.js";
import { moveChildrenIntoParents } from "../children/move-children.js";
import type { ConvertContext } from "../context.js";
import { convertResource } from "./convert-resource.js";
import { replaceRetiredBlocks } from "./retired-blocks.js";
import { UniqueBlockNames } from "./unique-block-names.js";

type Context = Pick<
  ConvertContext,
  "configuration" | "target" | "environments" | "strategy" | "conversions" | "remarks"
>;

/**
 * Converts the resources in memory, and returns the todos and notes. `isOld` says whether a module is still written for
 * the old provider (v4). The blocks in `skipped`, which come from override files, are left alone.
 */
export function convertResources(
  inputs: Omit<Context, "remarks">,
  isOld: (module: EditableModule) => boolean,
  skipped: ReadonlySet<EditableBlock>,
): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  // For any other block, only the arguments and nested blocks that the target provider (v5) refuses are converted.
  const needsFullConversion = ({ block, old }: BlockToConvert): boolean =>
    isOld(old.module) || target.isMissingType(block.label(0));

  // All modules are read before any is converted, because a child and its parent may be in different modules.
  const blocksByModule = configuration.modules.map((module) => ({
    module,
    resources: readBlocksToConvert(context, module, isOld(module), skipped),
  }));
  const allResources = blocksByModule.flatMap(({ resources }) => resources);
  const possibleParents = allResources.filter(
    (resource) => needsFullConversion(resource) && !resource.block.file.isOverride,
  );
  const fromChildrenByParent = moveChildrenIntoParents(context, allResources, possibleParents);

  for (const { module, resources } of blocksByModule) {
    const blockNames = new UniqueBlockNames(module);
    const retiredBlocks = replaceRetiredBlocks(context, resources, blockNames);
    const remaining = resources.filter(({ block }) => !block.isDeleted && !retiredBlocks.has(block));
    for (const resource of remaining) {
      const { block } = resource;
      // A child that `belongsInline` is still here only if it could not be moved into a parent.
      // Such a child is not converted, and is left to the later `keep-live` pass.
      if (isForgotten(environments, block)) {
        deleteForgottenBlock(context, resource);
      } else if (!belongsInline(target, block)) {
        const isFullConversion = needsFullConversion(resource);
        convertResource(context, resource, {
          isFullConversion,
          fromChildren: fromChildrenByParent.get(block),
          blockNames,
        });
      }
    }
    module.reindex();
  }
  return remarks;
}

/**
 * Returns the blocks of a module that may need an edit. In an old module, this first declares any parent that a child
 * needs and that has no block, such as the account's default device profile.
 */
function readBlocksToConvert(
  context: Context,
  module: EditableModule,
  isOldModule: boolean,
  skipped: ReadonlySet<EditableBlock>,
): BlockToConvert[] {
  const { target, conversions } = context;
  if (isOldModule) addDefaultParents(context, module);
  const blocks = module.blocks("resource").filter((block) => target.isOwnType(block.label(0)) && !skipped.has(block));
  return blocks
    .filter((block) => isOldModule || mayHaveOldParts(context, block))
    .map((block): BlockToConvert => {
      expandOneLineBlock(block);
      return { block, old: conversions.readOldBlock(module, block) };
    });
}

/** Whether a block needs attention although its module has been converted, by hand or by another tool. */
function mayHaveOldParts({ target, environments }: Context, block: EditableBlock): boolean {
  const schema = target.schemaOf(block.label(0));
  if (!schema || isForgotten(environments, block)) return true;
  // A block of a retired product has this argument only if someone has converted the block by hand.
  const { unmanageableWithout } = target.playbook.forType(block.label(0)).retired ?? {};
  if (unmanageableWithout !== undefined && block.argument(unmanageableWithout) === undefined) return true;

  const isUnsupported = ({ name = "" }: Member): boolean =>
    !META_ARGUMENTS.includes(name) && (!Object.hasOwn(schema.attributes, name) || schema.readOnly.includes(name));
  const hasUnsupportedArgument = block.syntax.members.some(isUnsupported);
  const hasNestedBlock = block.syntax.blocks.some(({ type }) => !META_ARGUMENTS.includes(type));
  // The paths in `ignore_changes` may still have the old names, even if every argument has been converted.
  return hasUnsupportedArgument || hasNestedBlock || block.text.includes("ignore_changes");
}

/** Whether the user has decided to stop managing all of a block's objects, and no other resource takes them over. */
function isForgotten(environments: Environments, block: EditableBlock): boolean {
  // An instance's case is all that the analysis knows of the instance. Its `removed` comes from the playbook, and with
  // `inline` or `action: forget` it says that other resources take over the block's content.
  const movesIntoOtherResource = ({ removed }: InstanceCase): boolean =>
    removed?.inline !== undefined || removed?.action === "forget";
  return environments.isForgottenEverywhere(block) && !environments.casesOf(block).some(movesIntoOtherResource);
}

/**
 * Deletes the block, because an apply would create its objects again. The `moved` blocks that lead to it are deleted
 * too.
 */
function deleteForgottenBlock({ target, conversions, remarks }: Context, { block, old }: BlockToConvert): void {
  const childNoun = childLogicOf(target, block)?.noun;
  if (childNoun) {
    const note = `No block here is shown to be this ${childNoun}'s parent, so Terraform no longer manages it.`;
    remarks.addNote({ block, note });
  }
  conversions.deleteAndRecord(block, old, []);
  block.deletesCommentAbove = true;

  // The instance key is cut off, so that `to = cloudflare_record.www["a"]` counts too.
  const leadsToBlock = (moved: EditableBlock): boolean => moved.argument("to")?.replace(/\[.*/, "") === old.address;
  for (const moved of old.module.blocks("moved").filter(leadsToBlock)) moved.isDeleted = true;
}
