import { variableStem } from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { addIgnored } from "../../editable/ignore-changes.js";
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
  for (const { block, isWhole } of conversions.all) if (block && isWhole) keepOnEveryWrite(target, block);
  for (const [block, blockInstances] of environments.instancesByBlock()) {
    const details = blockInstances.flatMap(detailsOf).filter(({ level }) => level === "blocked");
    for (const { ignore } of details)
      if (ignore) addIgnored(block, ignoreEntry(ignore, target.schemaOf(block.label(0))), WHY);
  }
}

/**
 * Where a block manages no secret, every secret of its object is from outside, now and later. Any other block gets the
 * argument only once `verify` has seen such a secret, since a secret that is taken out of the block would then stay live.
 */
function keepOnEveryWrite(target: TargetProvider, block: EditableBlock): void {
  const rule = target.playbook.forType(block.label(0)).outsideSecrets;
  if (!rule?.keptBy) return;
  const signs = [JSON.stringify(rule.when.equals), `var.${variableStem(rule.in)}`];
  if (signs.some((sign) => block.argument(rule.in)?.includes(sign))) return;
  for (const [name, value] of Object.entries(rule.keptBy)) {
    const hcl = `${hclValue(value)} # For the secrets that are set outside Terraform`;
    if (block.argument(name) === undefined) block.edit(setValue(block, [name], text(hcl)) ?? []);
  }
}
