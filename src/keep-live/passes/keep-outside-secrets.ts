import { variableStem } from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import { addIgnored } from "../../editable/ignore-changes.js";
import { EditableBlock } from "../../editable/source-file.js";
import { text } from "../../editable/term.js";
import { detailsOf } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { hclValue } from "../../hcl/write-hcl.js";
import { ignoreEntry } from "../../verify/holds.js";
import type { KeepLiveContext } from "../context.js";

type Context = Pick<KeepLiveContext, "target" | "environments" | "conversions">;

const WHY = "Set outside Terraform";

/** Has each block leave alone the secrets that were set outside Terraform. */
export function keepOutsideSecrets(context: Context): void {
  const { target, environments, conversions } = context;
  for (const { piece, isWhole } of conversions.all) if (piece && isWhole) keepOnEveryWrite(target, piece);
  for (const [piece, samples] of environments.instancesByBlock()) {
    const details = samples.flatMap(detailsOf).filter(({ level }) => level === "blocked");
    for (const { ignore } of details)
      if (ignore) addIgnored(piece, ignoreEntry(ignore, target.schemaOf(piece.label(0))), WHY);
  }
}

/**
 * Where a block manages no secret, every secret of its object is from outside, now and later. Any other block gets the
 * argument only once `verify` has seen such a secret, since a secret that is taken out of the block would then stay live.
 */
function keepOnEveryWrite(target: TargetProvider, piece: EditableBlock): void {
  const rule = target.playbook.forType(piece.label(0)).outsideSecrets;
  if (!rule?.keptBy) return;
  const signs = [JSON.stringify(rule.when.equals), `var.${variableStem(rule.in)}`];
  if (signs.some((sign) => piece.argument(rule.in)?.includes(sign))) return;
  for (const [name, value] of Object.entries(rule.keptBy)) {
    const hcl = `${hclValue(value)} # For the secrets that are set outside Terraform`;
    if (piece.argument(name) === undefined) piece.edit(setValue(piece, [name], text(hcl)) ?? []);
  }
}
