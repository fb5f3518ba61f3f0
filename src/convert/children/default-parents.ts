// Adds a missing parent block. A `cloudflare_split_tunnel` is a child: in v5, its routes are items of a device profile,
// its parent. Without a `policy_id`, the parent is the account's default profile, which always exists. If the module
// has no block for that profile, this file adds one in the old provider's syntax. The new block is then converted like
// any other parent, and `tfmend plan` imports the profile.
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
    // `logic` describes this kind of child, and is undefined for any other block. Its `linkArgument` is the argument by
    // which a child names its parent, such as `policy_id`.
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

/**
 * Whether the module declares a default parent for the child already. A parent whose account is only possibly the
 * child's, as with `var.a` and `var.b`, counts too, because two blocks must not manage one object.
 */
function mayHaveDefaultParent({ target, conversions }: Context, child: OldBlock, logic: ChildLogic): boolean {
  const resources = providerResources(target, child.module).map((block) =>
    conversions.readOldBlock(child.module, block),
  );
  // For a child without a link argument, `argumentsToMatch` returns undefined unless the resource is a default parent.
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
  // The parent gets the child's `provider`, and its scope, which is `account_id` or `zone_id`.
  const scopeLines = child.metaArgumentLines(["provider", ...Object.keys(target.playbook.pack.scopes)]);
  // With `account_id = each.value`, the parent needs the child's `for_each` too.
  const scopeVaries = /\b(?:each|count)\./.test(scopeLines.join());
  const repetitionLines = scopeVaries ? child.metaArgumentLines(["for_each", "count"]) : [];
  const body = [...repetitionLines, ...scopeLines, ...lines].map((line) => `  ${line}\n`).join("");
  const unusedName = child.module.resource({ type, name }) ? `${name}_${child.name}` : name;
  return `resource "${type}" "${unusedName}" {\n${body}}`;
}
