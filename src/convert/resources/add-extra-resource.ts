// Declares a new resource for a part of an old block, such as one for each of a zone's settings.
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
  readonly old: OldBlock;
  readonly lifecycle: LifecycleConverter;
  readonly blockNames: UniqueBlockNames;
}

/** Declares the resource after the old block, with the same meta-arguments, and returns its address. */
export function addExtraResource(
  context: Context,
  { block, old, lifecycle, blockNames }: SourceBlock,
  resource: ExtraResource,
): string {
  const { target } = context;
  const { type, body, condition } = resource;
  const name = blockNames.claim(type, old.name + nameSuffixOf(target, old, resource));

  const schema = target.schemaOf(type);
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
  const fullText = lifecycleText ? `${blockText.slice(0, -"}".length)}\n  ${lifecycleText}\n}` : blockText;

  const newBlock = old.module.add(fullText, block, "main");
  if (condition !== undefined) limitInstances(newBlock, old, condition);
  addUnsupportedTodos(context, newBlock, type, unsupportedPatterns);
  return `${type}.${name}`;
}

/** Describes an extra resource for the conversion of `ignore_changes`. */
export function toResultingResource(target: TargetProvider, { type, source, body }: ExtraResource): ResultingResource {
  const { scopes, releases } = target.playbook.pack;
  // Arguments such as `zone_id` and `setting_id` only say which object is meant.
  const identifyingNames = [...Object.keys(scopes), ...(releases?.requestsOf(type)?.notSent ?? [])];
  const names = [...new Set(body.map(({ name }) => name))];
  const contentAttributes = names.filter((name) => !identifyingNames.includes(name));
  return { schema: target.schemaOf(type), sourcePattern: source, contentAttributes };
}

/** If the playbook lists the type under `successors`, it decides the suffix, such as `_tiered` in `main_tiered`. */
function nameSuffixOf(target: TargetProvider, old: OldBlock, resource: ExtraResource): string {
  const successor = target.playbook.forType(old.type).successors?.find(({ type }) => type === resource.type);
  return (successor ? successor.suffix : resource.suffix) ?? "";
}
