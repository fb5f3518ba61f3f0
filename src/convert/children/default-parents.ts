// A split tunnel without a `policy_id` belongs to the account's default device profile, which always exists. If the
// module has no block for that profile, one is added, in the old provider's syntax. It is then converted like any other
// parent, and `tfmend plan` imports it.
//
//   resource "cloudflare_split_tunnel" "a" { account_id = var.account }
//   -> adds
//   resource "cloudflare_device_settings_policy" "default" {
//     account_id = var.account
//     default    = true
//   }
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import type { ConvertContext } from "../context.js";
import { childLogicOf, setsArgument } from "./child-logic.js";
import { compareIdentity } from "./same-parent.js";

type Context = Pick<ConvertContext, "target" | "conversions">;

export function addDefaultParents(context: Context, module: EditableModule): void {
  const { target, conversions } = context;
  for (const block of providerResources(target, module)) {
    const logic = childLogicOf(target, block);
    if (!logic?.defaultParent || setsArgument(block, logic.linkArgument)) continue;
    const child = conversions.readOldBlock(module, block);
    if (mayHaveDefaultParent(context, child, logic)) continue;
    module.add(defaultParentHcl(target, child, logic.defaultParent), block, "main");
    module.reindex();
  }
}

function providerResources(target: TargetProvider, module: EditableModule): EditableBlock[] {
  return module.blocks("resource").filter((block) => target.isOwnType(block.label(0)) && !block.file.isOverride);
}

/** A default profile that may be for the child's account counts too, because two blocks must not manage one object. */
function mayHaveDefaultParent({ target, conversions }: Context, child: OldBlock, logic: ChildLogic): boolean {
  const resources = providerResources(target, child.module).map((block) =>
    conversions.readOldBlock(child.module, block),
  );
  const defaultParents = resources.filter((resource) =>
    logic.argumentsToMatch(resource.type, resource.body, child.body),
  );
  return defaultParents.some((parent) => compareIdentity(logic, child, parent) !== "different");
}

function defaultParentHcl(
  target: TargetProvider,
  child: OldBlock,
  { type, name, lines }: NonNullable<ChildLogic["defaultParent"]>,
): string {
  const scopeLines = child.metaArgumentLines(["provider", ...Object.keys(target.playbook.pack.scopes)]);
  // With `account_id = each.value`, the parent needs the child's `for_each` too.
  const scopeVaries = /\b(?:each|count)\./.test(scopeLines.join());
  const repetitionLines = scopeVaries ? child.metaArgumentLines(["for_each", "count"]) : [];
  const body = [...repetitionLines, ...scopeLines, ...lines].map((line) => `  ${line}\n`).join("");
  const unusedName = child.module.resource({ type, name }) ? `${name}_${child.name}` : name;
  return `resource "${type}" "${unusedName}" {\n${body}}`;
}
