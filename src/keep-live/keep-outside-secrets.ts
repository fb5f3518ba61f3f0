import { variableStem } from "../convert/children/module-inputs.js";
import { setValue } from "../editable/edit-block.js";
import { addIgnored } from "../editable/ignore-changes.js";
import { EditableBlock } from "../editable/source-file.js";
import { text } from "../editable/term.js";
import { detailsOf, Job } from "../fix/job.js";
import { hclValue } from "../hcl/write-hcl.js";
import { ignoreEntry } from "../verify/holds.js";

const WHY = "Set outside Terraform";

/** Has each block leave alone the secrets that were set outside Terraform. */
export function keepOutsideSecrets(job: Job): void {
  for (const { piece, isWhole } of job.conversions.all) if (piece && isWhole) keepOnEveryWrite(job, piece);
  for (const [piece, samples] of job.samples()) {
    const details = samples.flatMap(detailsOf).filter(({ level }) => level === "blocked");
    for (const { ignore } of details)
      if (ignore) addIgnored(piece, ignoreEntry(ignore, job.schemaOf(piece.label(0))), WHY);
  }
}

/**
 * Where a block manages no secret, every secret of its object is from outside, now and later. Any other block gets the
 * argument only once `verify` has seen such a secret, since a secret that is taken out of the block would then stay live.
 */
function keepOnEveryWrite(job: Job, piece: EditableBlock): void {
  const rule = job.playbook.forType(piece.label(0)).outsideSecrets;
  if (!rule?.keptBy) return;
  const signs = [JSON.stringify(rule.when.equals), `var.${variableStem(rule.in)}`];
  if (signs.some((sign) => piece.argument(rule.in)?.includes(sign))) return;
  for (const [name, value] of Object.entries(rule.keptBy)) {
    const hcl = `${hclValue(value)} # For the secrets that are set outside Terraform`;
    if (piece.argument(name) === undefined) piece.edit(setValue(piece, [name], text(hcl)) ?? []);
  }
}
