// Goes through the `resource` blocks of every module, and decides what happens to each. A child, such as an Access
// policy, moves into its parent. A block of a retired product moves into another resource. A block that the user has
// decided to forget is deleted. `convertResource` converts all others.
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

/** Converts every resource that the target provider does not take as it is. `isOld` tells the unconverted modules. */
export function convertResources(
  inputs: Omit<Context, "remarks">,
  isOld: (module: EditableModule) => boolean,
  skipped: ReadonlySet<EditableBlock>,
): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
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
  const { unmanageableWithout } = target.playbook.forType(block.label(0)).retired ?? {};
  if (unmanageableWithout !== undefined && block.argument(unmanageableWithout) === undefined) return true;

  const isUnsupported = ({ name = "" }: Member): boolean =>
    !META_ARGUMENTS.includes(name) && (!Object.hasOwn(schema.attributes, name) || schema.readOnly.includes(name));
  const hasUnsupportedArgument = block.syntax.members.some(isUnsupported);
  const hasNestedBlock = block.syntax.blocks.some(({ type }) => !META_ARGUMENTS.includes(type));
  return hasUnsupportedArgument || hasNestedBlock || block.text.includes("ignore_changes");
}

/** Whether the user has decided to stop managing all of a block's objects, and no other resource takes them over. */
function isForgotten(environments: Environments, block: EditableBlock): boolean {
  const movesIntoOtherResource = ({ removed }: InstanceCase): boolean =>
    removed?.inline !== undefined || removed?.action === "forget";
  return environments.isForgottenEverywhere(block) && !environments.casesOf(block).some(movesIntoOtherResource);
}

/** Deletes the block, because an apply would create its objects again. The `moved` blocks that lead to it go too. */
function deleteForgottenBlock({ target, conversions, remarks }: Context, { block, old }: BlockToConvert): void {
  const childNoun = childLogicOf(target, block)?.noun;
  if (childNoun) {
    const note = `No block here is shown to be this ${childNoun}'s parent, so Terraform no longer manages it.`;
    remarks.addNote({ block, note });
  }
  conversions.deleteBlock(block, old, []);
  block.deletesCommentAbove = true;

  const leadsToBlock = (moved: EditableBlock): boolean => moved.argument("to")?.replace(/\[.*/, "") === old.address;
  for (const moved of old.module.blocks("moved").filter(leadsToBlock)) moved.isDeleted = true;
}
