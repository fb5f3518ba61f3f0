import { resourcesNamedIn } from "../editable/dependencies.js";
import { addDependency, openUp } from "../editable/edit-block.js";
import { EditableBlock } from "../editable/source-file.js";
import { EditableModule } from "../editable/sources.js";
import { Job } from "../fix/job.js";
import { convertBlock, fits } from "./block/convert-block.js";
import type { OldBlock } from "./block/old-block.js";
import { Rules } from "./block/rules.js";
import { addressOf } from "./conversions.js";
import { relabel } from "./convert-resources.js";
import { FreeNames } from "./free-names.js";
import { leaveRefused, surroundingsOf } from "./surroundings.js";
import { localNames } from "./versions.js";

/** Converts a module's data sources and its `provider` blocks. */
export function convertOthers(
  job: Job,
  module: EditableModule,
  isOld: boolean,
  skipped: ReadonlySet<EditableBlock>,
): void {
  const names = new FreeNames(module);
  // The conversion of a resource may have added data sources, which are new already.
  for (const piece of module.pieces("data").filter((one) => job.isOurs(one.label(0)) && one.span && !skipped.has(one)))
    convertData(job, module, piece, isOld, names);
  for (const piece of module.pieces("provider").filter((one) => localNames(job, module).includes(one.label(0)))) {
    const recipe = {
      rules: new Rules(job.playbook.providerBlock, job.playbook.pack),
      schema: job.inputs.provider.settings,
    };
    const old = job.conversions.read(module, piece);
    const isWhole = isOld || old.body.some(({ name }) => recipe.rules.at(name));
    const converted = convertBlock(
      old,
      { ...recipe, successor: old.type, isWhole, isMinimal: piece.file.isOverride },
      surroundingsOf(job, piece, old),
    );
    piece.edit(converted.edits);
    leaveRefused(job, piece, "its own block", converted.refused);
  }
  module.reindex();
}

function convertData(job: Job, module: EditableModule, piece: EditableBlock, isOld: boolean, names: FreeNames): void {
  const conversion = job.playbook.dataSources[piece.label(0)] ?? {};
  const { becomes: type = piece.label(0), gone } = conversion;
  const rules = new Rules(conversion, job.playbook.pack);
  const schema = job.inputs.provider.dataSource?.(type);
  const found = job.conversions.read(module, piece);
  // In a converted folder, only a lost type or a part that the schema refuses shows that a block was passed over.
  const isLost = type !== found.type && !job.inputs.provider.dataSource?.(found.type) && conversion.staysToo !== true;
  const isWhole =
    isOld || isLost || (Object.keys(conversion).length > 0 && found.body.some((part) => !fits(part, schema)));
  if (gone !== undefined) {
    job.notes.push({ piece, note: `${found.type} is gone. ${gone}` });
    job.conversions.deleteBlock(piece, found, []);
    return;
  }
  if (!isWhole && found.body.every((part) => fits(part, schema))) return;

  openUp(piece);
  const old = job.conversions.read(module, piece);
  const successor = isWhole ? type : old.type;
  const converted = convertBlock(
    old,
    { rules, schema, successor, isWhole },
    surroundingsOf(job, piece, old, { successor }),
  );
  const name = successor === old.type ? old.name : names.claim(`data.${successor}`, old.name);
  piece.edit([...relabel(old, [successor, name]), ...converted.edits]);
  for (const address of lostDependencies(old, piece)) addDependency(piece, address);
  leaveRefused(job, piece, `the data source ${successor}`, converted.refused);
  job.conversions.add({ old, piece, former: piece, heirs: [addressOf(piece)], isWhole });
}

/** A lookup by `name = cloudflare_list.office.name` waited for that list, and must still do so without the argument. */
function lostDependencies(old: OldBlock, piece: EditableBlock): string[] {
  const still = resourcesNamedIn(piece.text);
  return resourcesNamedIn(old.text).filter((address) => !still.includes(address));
}
