// Wrangler or the dashboard can give a Worker or a Pages project secrets that Terraform does not know of. An update by
// v5 would delete them, so this pass edits the blocks to leave them alone.
import { extraItemsVariableName } from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { addToIgnoreChanges } from "../../editable/ignore-changes.js";
import { textTerm } from "../../editable/term.js";
import { detailsOf } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { hclValue } from "../../hcl/write-hcl.js";
import { formatIgnorePath } from "../../verify/holds.js";
import type { KeepLiveContext } from "../context.js";

type Context = Pick<KeepLiveContext, "target" | "environments" | "conversions">;

export function keepOutsideSecrets({ target, environments, conversions }: Context): void {
  for (const { block, isFullConversion } of conversions.all) {
    if (block && isFullConversion) keepSecretsOnEveryUpdate(target, block);
  }
  for (const [block, blockInstances] of environments.instancesByBlock()) {
    for (const { level, ignore } of blockInstances.flatMap(detailsOf)) {
      if (level !== "blocked" || !ignore) continue;
      addToIgnoreChanges(block, formatIgnorePath(ignore, target.schemaOf(block.label(0))), "Set outside Terraform");
    }
  }
}

/**
 * Adds the playbook's `keptBy` arguments, such as a Worker's `keep_bindings`, to a block that manages no secret itself.
 * A block that does manage one gets them only after `verify` has seen an outside secret, because with them a secret
 * that the user removes from the block would stay live.
 */
function keepSecretsOnEveryUpdate(target: TargetProvider, block: EditableBlock): void {
  const rule = target.playbook.forType(block.label(0)).outsideSecrets;
  if (!rule?.keptBy) return;
  // The list holds a secret itself, or takes more items from the module's caller.
  const signsOfOwnSecret = [JSON.stringify(rule.when.equals), `var.${extraItemsVariableName(rule.in)}`];
  if (signsOfOwnSecret.some((sign) => block.argument(rule.in)?.includes(sign))) return;

  for (const [name, value] of Object.entries(rule.keptBy)) {
    const hcl = `${hclValue(value)} # For the secrets that are set outside Terraform`;
    if (block.argument(name) === undefined) block.edit(setValue(block, [name], textTerm(hcl)) ?? []);
  }
}
