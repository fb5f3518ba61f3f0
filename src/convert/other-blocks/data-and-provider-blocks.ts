// Converts the data sources and the `provider` blocks of a module.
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

/** `isOldModule` says whether the module is still written for the old provider. */
export function convertDataAndProviderBlocks(
  inputs: Omit<Context, "remarks">,
  module: EditableModule,
  isOldModule: boolean,
  skipped: ReadonlySet<EditableBlock>,
): Remarks {
  const { target } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const freeNames = new UniqueBlockNames(module);

  // A data source without a `span` was added by the conversion of a resource, so it has the new syntax already.
  const dataSources = module
    .blocks("data")
    .filter((block) => target.isOwnType(block.label(0)) && block.span && !skipped.has(block));
  for (const block of dataSources) convertDataSource(context, module, block, isOldModule, freeNames);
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
  const hasOldArgument = old.body.some(({ name }) => rules.ruleFor(name));
  const result = convertBlock(
    old,
    {
      rules,
      schema: target.provider.settings,
      successor: old.type,
      isFullConversion: isOldModule || hasOldArgument,
      skipsDefaults: block.file.isOverride,
    },
    rewriteContextFor(remarks, block, old),
  );
  block.edit(result.edits);
  addUnsupportedTodos(context, block, "its own block", result.unsupportedPatterns);
}

function convertDataSource(
  context: Context,
  module: EditableModule,
  block: EditableBlock,
  isOldModule: boolean,
  freeNames: UniqueBlockNames,
): void {
  const { target, conversions, remarks } = context;
  const typePlaybook = target.playbook.dataSources[block.label(0)] ?? {};
  const original = conversions.readOldBlock(module, block);
  if (typePlaybook.gone !== undefined) {
    remarks.addNote({ block, note: `${original.type} is gone. ${typePlaybook.gone}` });
    conversions.deleteBlock(block, original, []);
    return;
  }

  const newType = typePlaybook.becomes ?? block.label(0);
  const schema = target.provider.dataSource?.(newType);
  const allPartsFit = original.body.every((part) => fitsSchema(part, schema));
  const hasPlaybook = Object.keys(typePlaybook).length > 0;
  const isTypeMissingInTarget =
    newType !== original.type && !target.provider.dataSource?.(original.type) && typePlaybook.staysToo !== true;
  // In a module that is converted already, only an old type or a part that the schema refuses shows a block to be old.
  const isFullConversion = isOldModule || isTypeMissingInTarget || (hasPlaybook && !allPartsFit);
  if (!isFullConversion && allPartsFit) return;

  // This can change the block's text, so the block is read again.
  expandOneLineBlock(block);
  const old = conversions.readOldBlock(module, block);
  const successor = isFullConversion ? newType : old.type;
  const rules = new ArgumentRules(typePlaybook, target.playbook.pack);
  const rewriteContext = rewriteContextFor(remarks, block, old, { successor });
  const result = convertBlock(old, { rules, schema, successor, isFullConversion }, rewriteContext);
  const name = successor === old.type ? old.name : freeNames.claim(`data.${successor}`, old.name);
  block.edit([...relabel(old, [successor, name]), ...result.edits]);

  for (const address of lostDependencies(old, block)) addDependency(block, address);
  addUnsupportedTodos(context, block, `the data source ${successor}`, result.unsupportedPatterns);
  conversions.add({ old, block, originalBlock: block, newAddresses: [addressOf(block)], isFullConversion });
}

/**
 * Returns the resources that only the old block referred to. A data source with `name = cloudflare_list.office.name`
 * was read after that list was created. If the argument is dropped, it needs `depends_on = [cloudflare_list.office]`.
 */
function lostDependencies(old: OldBlock, converted: EditableBlock): string[] {
  const remaining = resourcesReferencedIn(converted.text);
  return resourcesReferencedIn(old.text).filter((address) => !remaining.includes(address));
}
