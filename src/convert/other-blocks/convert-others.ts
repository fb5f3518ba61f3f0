import { resourcesNamedIn } from "../../editable/dependencies.js";
import { addDependency, openUp } from "../../editable/edit-block.js";
import { EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { Remarks } from "../../editable/remarks.js";
import { convertBlock, fits } from "../block/convert-block.js";
import type { OldBlock } from "../block/old-block.js";
import { leaveRefused, rewriteContextFor } from "../block/rewrite-context.js";
import { Rules } from "../block/rules.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import { relabel } from "../resources/convert-resources.js";
import { FreeNames } from "../resources/free-names.js";
import { localNames } from "./versions.js";

type Context = Pick<ConvertContext, "target" | "conversions" | "remarks">;

/** Converts a module's data sources and its `provider` blocks. */
export function convertOthers(
  inputs: Omit<Context, "remarks">,
  module: EditableModule,
  isOld: boolean,
  skipped: ReadonlySet<EditableBlock>,
): Remarks {
  const { target, conversions } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const names = new FreeNames(module);
  // The conversion of a resource may have added data sources, which are new already.
  for (const block of module
    .blocks("data")
    .filter((one) => target.isOwnType(one.label(0)) && one.span && !skipped.has(one)))
    convertData(context, module, block, isOld, names);
  for (const block of module.blocks("provider").filter((one) => localNames(target, module).includes(one.label(0)))) {
    const recipe = {
      rules: new Rules(target.playbook.providerBlock, target.playbook.pack),
      schema: target.provider.settings,
    };
    const old = conversions.read(module, block);
    const isWhole = isOld || old.body.some(({ name }) => recipe.rules.at(name));
    const converted = convertBlock(
      old,
      { ...recipe, successor: old.type, isWhole, isMinimal: block.file.isOverride },
      rewriteContextFor(remarks, block, old),
    );
    block.edit(converted.edits);
    leaveRefused(context, block, "its own block", converted.refused);
  }
  module.reindex();
  return remarks;
}

function convertData(
  context: Context,
  module: EditableModule,
  block: EditableBlock,
  isOld: boolean,
  names: FreeNames,
): void {
  const { target, conversions, remarks } = context;
  const conversion = target.playbook.dataSources[block.label(0)] ?? {};
  const { becomes: type = block.label(0), gone } = conversion;
  const rules = new Rules(conversion, target.playbook.pack);
  const schema = target.provider.dataSource?.(type);
  const found = conversions.read(module, block);
  // In a converted folder, only a lost type or a part that the schema refuses shows that a block was passed over.
  const isLost = type !== found.type && !target.provider.dataSource?.(found.type) && conversion.staysToo !== true;
  const isWhole =
    isOld || isLost || (Object.keys(conversion).length > 0 && found.body.some((part) => !fits(part, schema)));
  if (gone !== undefined) {
    remarks.addNote({ block, note: `${found.type} is gone. ${gone}` });
    conversions.deleteBlock(block, found, []);
    return;
  }
  if (!isWhole && found.body.every((part) => fits(part, schema))) return;

  openUp(block);
  const old = conversions.read(module, block);
  const successor = isWhole ? type : old.type;
  const converted = convertBlock(
    old,
    { rules, schema, successor, isWhole },
    rewriteContextFor(remarks, block, old, { successor }),
  );
  const name = successor === old.type ? old.name : names.claim(`data.${successor}`, old.name);
  block.edit([...relabel(old, [successor, name]), ...converted.edits]);
  for (const address of lostDependencies(old, block)) addDependency(block, address);
  leaveRefused(context, block, `the data source ${successor}`, converted.refused);
  conversions.add({ old, block, former: block, heirs: [addressOf(block)], isWhole });
}

/** A lookup by `name = cloudflare_list.office.name` waited for that list, and must still do so without the argument. */
function lostDependencies(old: OldBlock, block: EditableBlock): string[] {
  const still = resourcesNamedIn(block.text);
  return resourcesNamedIn(old.text).filter((address) => !still.includes(address));
}
