import { resourcesNamedIn } from "../../editable/dependencies.js";
import { addDependency, openUp } from "../../editable/edit-block.js";
import { Remarks } from "../../editable/remarks.js";
import { EditableBlock } from "../../editable/source-file.js";
import { EditableModule } from "../../editable/sources.js";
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
  for (const piece of module
    .pieces("data")
    .filter((one) => target.isOwnType(one.label(0)) && one.span && !skipped.has(one)))
    convertData(context, module, piece, isOld, names);
  for (const piece of module.pieces("provider").filter((one) => localNames(target, module).includes(one.label(0)))) {
    const recipe = {
      rules: new Rules(target.playbook.providerBlock, target.playbook.pack),
      schema: target.provider.settings,
    };
    const old = conversions.read(module, piece);
    const isWhole = isOld || old.body.some(({ name }) => recipe.rules.at(name));
    const converted = convertBlock(
      old,
      { ...recipe, successor: old.type, isWhole, isMinimal: piece.file.isOverride },
      rewriteContextFor(remarks, piece, old),
    );
    piece.edit(converted.edits);
    leaveRefused(context, piece, "its own block", converted.refused);
  }
  module.reindex();
  return remarks;
}

function convertData(
  context: Context,
  module: EditableModule,
  piece: EditableBlock,
  isOld: boolean,
  names: FreeNames,
): void {
  const { target, conversions, remarks } = context;
  const conversion = target.playbook.dataSources[piece.label(0)] ?? {};
  const { becomes: type = piece.label(0), gone } = conversion;
  const rules = new Rules(conversion, target.playbook.pack);
  const schema = target.provider.dataSource?.(type);
  const found = conversions.read(module, piece);
  // In a converted folder, only a lost type or a part that the schema refuses shows that a block was passed over.
  const isLost = type !== found.type && !target.provider.dataSource?.(found.type) && conversion.staysToo !== true;
  const isWhole =
    isOld || isLost || (Object.keys(conversion).length > 0 && found.body.some((part) => !fits(part, schema)));
  if (gone !== undefined) {
    remarks.addNote({ piece, note: `${found.type} is gone. ${gone}` });
    conversions.deleteBlock(piece, found, []);
    return;
  }
  if (!isWhole && found.body.every((part) => fits(part, schema))) return;

  openUp(piece);
  const old = conversions.read(module, piece);
  const successor = isWhole ? type : old.type;
  const converted = convertBlock(
    old,
    { rules, schema, successor, isWhole },
    rewriteContextFor(remarks, piece, old, { successor }),
  );
  const name = successor === old.type ? old.name : names.claim(`data.${successor}`, old.name);
  piece.edit([...relabel(old, [successor, name]), ...converted.edits]);
  for (const address of lostDependencies(old, piece)) addDependency(piece, address);
  leaveRefused(context, piece, `the data source ${successor}`, converted.refused);
  conversions.add({ old, piece, former: piece, heirs: [addressOf(piece)], isWhole });
}

/** A lookup by `name = cloudflare_list.office.name` waited for that list, and must still do so without the argument. */
function lostDependencies(old: OldBlock, piece: EditableBlock): string[] {
  const still = resourcesNamedIn(piece.text);
  return resourcesNamedIn(old.text).filter((address) => !still.includes(address));
}
