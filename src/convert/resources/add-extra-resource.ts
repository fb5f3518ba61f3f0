// Declares an extra resource: a new block that takes over a part of an old block, because the target provider (v5)
// splits the old type up. For example, each of a zone's settings is a resource of its own now.
//
//   resource "cloudflare_zone_settings_override" "main" {
//     zone_id = var.zone_id
//     settings { always_use_https = "on" }
//   }
//   ->
//   resource "cloudflare_zone_setting" "main_always_use_https" {
//     zone_id    = var.zone_id
//     setting_id = "always_use_https"
//     value      = "on"
//   }
import type { EditableBlock } from "../../editable/editable-block.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type AttributeContext, bodyToAttributes } from "../block/body-to-attributes.js";
import type { ExtraResource } from "../block/convert-block.js";
import type { OldBlock } from "../block/old-block.js";
import { addUnsupportedTodos } from "../block/rewrite-context.js";
import { newBlockText } from "../block/write-attributes.js";
import type { ConvertContext } from "../context.js";
import type { ResultingResource } from "../lifecycle/ignored-changes.js";
import type { LifecycleConverter } from "../lifecycle/lifecycle.js";
import { limitInstances } from "./limit-instances.js";
import type { UniqueBlockNames } from "./unique-block-names.js";

type Context = Pick<ConvertContext, "target" | "remarks">;

/** The block that an extra resource is taken from. */
interface SourceBlock {
  readonly block: EditableBlock;
  /** The same block, as it was before any edit. */
  readonly old: OldBlock;
  /** Makes the extra resource's copy of the block's `lifecycle`. */
  readonly lifecycle: LifecycleConverter;
  readonly blockNames: UniqueBlockNames;
}

/**
 * Declares the extra resource after the old block, and returns its address. The resource gets the old block's
 * `for_each` or `count`, `provider`, `depends_on` and `lifecycle`.
 */
export function addExtraResource(
  context: Context,
  { block, old, lifecycle, blockNames }: SourceBlock,
  resource: ExtraResource,
): string {
  const { target } = context;
  const { type, body, condition } = resource;
  const name = blockNames.claim(type, old.name + nameSuffixOf(target, old, resource));

  const schema = target.schemaOf(type);
  // The dotted names of the arguments that the new type has no place for. Each becomes a todo for the user.
  const unsupportedPatterns: string[] = [];
  const attributeContext: AttributeContext = {
    schema,
    unusedName: old.unusedName,
    reportUnsupported: (pattern) => void unsupportedPatterns.push(pattern),
  };
  const attributes = bodyToAttributes(body, { shapes: schema?.attributes, prefix: "" }, attributeContext);

  const metaArgumentLines = old.metaArgumentLines(["for_each", "count", "provider", "depends_on"]);
  const blockText = newBlockText(`resource "${type}" "${name}"`, metaArgumentLines, attributes);
  const lifecycleText = lifecycle.textForExtraResource(toResultingResource(target, resource));
  // The `lifecycle` block goes before the closing brace.
  const fullText = lifecycleText ? `${blockText.slice(0, -"}".length)}\n  ${lifecycleText}\n}` : blockText;

  // If the old block's file takes no new blocks, as a `.tf.json` file does not, the resource goes into `main.tf`.
  const newBlock = old.module.add(fullText, block, "main");
  // With a condition such as `var.ssl != null`, the resource must exist only if the condition is true.
  if (condition !== undefined) limitInstances(newBlock, old, condition);
  addUnsupportedTodos(context, newBlock, type, unsupportedPatterns);
  return `${type}.${name}`;
}

/**
 * Describes an extra resource for the conversion of `ignore_changes`. If the old block ignored `settings[0].ssl`, the
 * extra resource for `ssl` must ignore its content attributes, which are just `value`.
 */
export function toResultingResource(target: TargetProvider, { type, source, body }: ExtraResource): ResultingResource {
  const { scopes, releases } = target.playbook.pack;
  // Arguments such as `zone_id` (a scope) and `setting_id` (not sent in a request body) only say which object is meant.
  const identifyingNames = [...Object.keys(scopes), ...(releases?.requestsOf(type)?.notSent ?? [])];
  const names = [...new Set(body.map(({ name }) => name))];
  const contentAttributes = names.filter((name) => !identifyingNames.includes(name));
  return { schema: target.schemaOf(type), sourcePattern: source, contentAttributes };
}

/**
 * Returns what to add to the old block's name, such as `_tiered` in `main_tiered`. If the playbook lists the new type
 * under `successors`, that entry's suffix is used. Otherwise the resource's own is.
 */
function nameSuffixOf(target: TargetProvider, old: OldBlock, resource: ExtraResource): string {
  const successor = target.playbook.forType(old.type).successors?.find(({ type }) => type === resource.type);
  return (successor ? successor.suffix : resource.suffix) ?? "";
}
