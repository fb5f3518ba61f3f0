// Converts the data sources and the `provider` blocks of a module for the target provider (v5), by the rules in the
// playbook. `tfmend fix` does this after it has converted the resources.
//
//   data "cloudflare_zone" "main" { name = "example.com" }
//   ->
//   data "cloudflare_zone" "main" { filter = { name = "example.com" } }
import { resourcesReferencedIn } from "../../editable/dependencies.js";
import { addDependency, expandOneLineBlock } from "../../editable/edit-block.js";
import { EditableBlock } from "../../editable/editable-block.js";
import { EditableModule } from "../../editable/editable-module.js";
import { Remarks } from "../../editable/remarks.js";
import { ArgumentRules } from "../block/argument-rules.js";
import { convertBlock, fitsSchema } from "../block/convert-block.js";
import type { OldBlock } from "../block/old-block.js";
import { addUnsupportedTodos, rewriteContextFor } from "../block/rewrite-context.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import { relabel } from "../resources/relabel.js";
import { UniqueBlockNames } from "../resources/unique-block-names.js";
import { providerBlocksIn } from "./provider-requirements.js";

type Context = Pick<ConvertContext, "target" | "conversions" | "remarks">;

/**
 * Edits the blocks in memory, and returns the todos and notes. `isOldModule` says whether the module is still written
 * for the old provider (v4). The data sources in `skipped`, which come from override files, are left alone.
 */
export function convertDataAndProviderBlocks(
  inputs: Omit<Context, "remarks">,
  module: EditableModule,
  isOldModule: boolean,
  skipped: ReadonlySet<EditableBlock>,
): Remarks {
  const { target } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const blockNames = new UniqueBlockNames(module);

  // Only a block that was read from a file has a `span`. Any other data source was added by the conversion of a
  // resource, so it has the new syntax already.
  const dataSources = module
    .blocks("data")
    .filter((block) => target.isOwnType(block.label(0)) && block.span && !skipped.has(block));
  for (const block of dataSources) convertDataSource(context, module, block, isOldModule, blockNames);
  for (const block of providerBlocksIn(target, module)) convertProviderBlock(context, module, block, isOldModule);
  module.reindex();
  return remarks;
}

/**
 * Converts the provider's settings. An argument that the target provider lacks is dropped:
 *
 *   provider "cloudflare" { retries = 2 }
 *   ->
 *   provider "cloudflare" {}
 */
function convertProviderBlock(
  context: Context,
  module: EditableModule,
  block: EditableBlock,
  isOldModule: boolean,
): void {
  const { target, conversions, remarks } = context;
  const rules = new ArgumentRules(target.playbook.providerBlock, target.playbook.pack);
  const old = conversions.readOldBlock(module, block);
  // The playbook has rules only for arguments that need converting, so an argument with a rule shows that the block is
  // old.
  const hasOldArgument = old.body.some(({ name }) => rules.ruleFor(name));
  const result = convertBlock(
    old,
    {
      rules,
      schema: target.provider.settings,
      successor: old.type,
      isFullConversion: isOldModule || hasOldArgument,
      // In an override file, a default that is written out would replace the value in the block that is overridden.
      skipsDefaults: block.file.isOverride,
    },
    rewriteContextFor(remarks, block, old),
  );
  block.edit(result.edits);
  addUnsupportedTodos(context, block, "its own block", result.unsupportedPatterns);
}

/**
 * Converts one data source, or deletes it if the playbook says under `gone` that it has no successor. In a full
 * conversion, the block gets its new type and all rules apply. Otherwise only the parts that the schema refuses change.
 */
function convertDataSource(
  context: Context,
  module: EditableModule,
  block: EditableBlock,
  isOldModule: boolean,
  blockNames: UniqueBlockNames,
): void {
  const { target, conversions, remarks } = context;
  const typePlaybook = target.playbook.dataSources[block.label(0)] ?? {};
  const original = conversions.readOldBlock(module, block);
  if (typePlaybook.gone !== undefined) {
    remarks.addNote({ block, note: `${original.type} is gone. ${typePlaybook.gone}` });
    conversions.deleteAndRecord(block, original, []);
    return;
  }

  const newType = typePlaybook.becomes ?? block.label(0);
  const schema = target.provider.dataSource?.(newType);
  const allPartsFit = original.body.every((part) => fitsSchema(part, schema));
  const hasPlaybook = Object.keys(typePlaybook).length > 0;
  // `staysToo` means that the target provider also has a data source with the old name, which does something else.
  const isTypeMissingInTarget =
    newType !== original.type && !target.provider.dataSource?.(original.type) && typePlaybook.staysToo !== true;
  // If the module is converted already, a block counts as old only if its type is missing in the target provider, or if
  // its type has a playbook and the schema refuses one of its arguments or nested blocks.
  const isFullConversion = isOldModule || isTypeMissingInTarget || (hasPlaybook && !allPartsFit);
  if (!isFullConversion && allPartsFit) return;

  // This can change the block's text, so the block is read again.
  expandOneLineBlock(block);
  const old = conversions.readOldBlock(module, block);
  const successor = isFullConversion ? newType : old.type;
  const rules = new ArgumentRules(typePlaybook, target.playbook.pack);
  const rewriteContext = rewriteContextFor(remarks, block, old, { successor });
  const result = convertBlock(old, { rules, schema, successor, isFullConversion }, rewriteContext);
  const name = successor === old.type ? old.name : blockNames.claim(`data.${successor}`, old.name);
  block.edit([...relabel(old, [successor, name]), ...result.edits]);

  for (const address of lostDependencies(old, block)) addDependency(block, address);
  addUnsupportedTodos(context, block, `the data source ${successor}`, result.unsupportedPatterns);
  conversions.add({ old, block, sourceBlock: block, newAddresses: [addressOf(block)], isFullConversion });
}

/**
 * Returns the resources that the old block referred to and the converted block does not. A data source with
 * `name = cloudflare_list.office.name` was read after that list was created. If the argument is dropped, the data
 * source needs `depends_on = [cloudflare_list.office]` to keep that order.
 */
function lostDependencies(old: OldBlock, converted: EditableBlock): string[] {
  const remaining = resourcesReferencedIn(converted.text);
  return resourcesReferencedIn(old.text).filter((address) => !remaining.includes(address));
}
