// Wrangler or the dashboard can give a Worker or a Pages project secrets that Terraform does not know of. An update by
// v5 would delete those secrets, so this pass of `tfmend fix` protects them in two ways:
//
// - A Worker that this run has converted gains `keep_bindings = ["secret_text"]`.
// - If `verify` has seen that the plan deletes such a secret, its path goes into `ignore_changes`, as in
//   `deployment_configs.production.env_vars["KEY"], # Set outside Terraform`.
import { extraItemsVariableName } from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { addToIgnoreChanges } from "../../editable/ignore-changes.js";
import { textTerm } from "../../editable/term.js";
import { assessmentsOf } from "../../fix-inputs/block-instance.js";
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
    // `assessmentsOf` returns what `verify` said of each planned change. `ignore` is the path of the secret.
    for (const { level, ignore } of blockInstances.flatMap(assessmentsOf)) {
      if (level !== "blocked" || !ignore) continue;
      addToIgnoreChanges(block, formatIgnorePath(ignore, target.schemaOf(block.label(0))), "Set outside Terraform");
    }
  }
}

/**
 * Adds the playbook's `keptBy` arguments, such as a Worker's `keep_bindings`, to a block that manages no secret itself.
 * With those arguments, a secret that the user removes from the block would stay live. So a block that does manage a
 * secret gets them only after `verify` has seen an outside secret.
 */
function keepSecretsOnEveryUpdate(target: TargetProvider, block: EditableBlock): void {
  const rule = target.playbook.forType(block.label(0)).outsideSecrets;
  if (!rule?.keptBy) return;
  // The block may manage a secret if its list (`bindings`) has the text `"secret_text"`, or takes more items from the
  // module's caller (`var.extra_bindings`).
  const signsOfOwnSecret = [JSON.stringify(rule.when.equals), `var.${extraItemsVariableName(rule.in)}`];
  if (signsOfOwnSecret.some((sign) => block.argument(rule.in)?.includes(sign))) return;

  for (const [name, value] of Object.entries(rule.keptBy)) {
    const hcl = `${hclValue(value)} # For the secrets that are set outside Terraform`;
    if (block.argument(name) === undefined) block.edit(setValue(block, [name], textTerm(hcl)) ?? []);
  }
}
