// Rewrites the references to attributes that the target provider (v5) has renamed, given another form, or dropped.
// `tfmend fix` does this after it has converted the blocks and corrected their addresses.
//
//   value = [data.cloudflare_zone.main.account_id, data.cloudflare_zone.main.plan]
//   ->
//   value = [data.cloudflare_zone.main.account.id, data.cloudflare_zone.main.plan.name]
import { groupBy } from "../../base/group-by.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { Remarks } from "../../editable/remarks.js";
import type { ConvertContext } from "../context.js";
import { blocksThatMayRefer } from "./referring-blocks.js";
import { attributeEdits } from "./replacements/attribute-edits.js";
import type { ReplacementFinder } from "./replacements/attribute-replacements.js";
import { createReplacementFinder } from "./replacements/replacement-finder.js";
import { InstanceTracer } from "./tracing/instance-tracer.js";
import type { AttributeReference } from "./tracing/symbolic-evaluator.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/**
 * With "own", this updates each reference to a resource that is declared in the same module as the reference. With
 * "others", it updates each reference to a resource that comes from another module, through a variable or an output.
 */
export function updateAttributeReferences(inputs: Omit<Context, "remarks">, resources: "own" | "others"): Remarks {
  const { configuration, target } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  if (resources === "others" && configuration.modules.length === 1) return remarks;

  const replacementsOf = createReplacementFinder(context);
  const changedNames = changedAttributeNames(context, replacementsOf);
  if (changedNames.length === 0) return remarks;

  // The tracer finds which resource a reference reads, even through local values, loops and modules.
  const tracer = new InstanceTracer(configuration, (type) => target.isOwnType(type));
  const referencesToUpdate = (module: EditableModule, block: EditableBlock): AttributeReference[] => {
    const references = tracer.attributeReferencesIn(module, block);
    if (resources === "own") return references.filter(({ instance }) => instance.module === module);
    return references.filter(({ instance }) => instance.module !== module);
  };
  // To save time, a block is traced only if its text has one of the names, as in `.hostname` or `"hostname"`. A name
  // after `each`, `var` or `local`, as in `var.hostname`, is not an attribute of a resource.
  const changedAttribute = new RegExp(String.raw`(?<!\b(?:each|var|local))[."](?:${changedNames.join("|")})\b`);
  const referringBlocks = blocksThatMayRefer(configuration)
    .filter(({ block }) => changedAttribute.test(block.text))
    .map(({ module, block }) => ({ module, block, references: referencesToUpdate(module, block) }));

  // All edits are found before any is made, because the tracer must read the blocks as they were.
  const pendingEdits = referringBlocks.map(({ module, block, references }) => ({
    block,
    edits: attributeEdits(context, { module, block, text: block.text }, references, replacementsOf),
  }));
  for (const { block, edits } of pendingEdits) block.edit(edits);
  return remarks;
}

/** Returns the names of the attributes that have changed in any type that the configuration uses. */
function changedAttributeNames(context: Context, replacementsOf: ReplacementFinder): string[] {
  const names = context.configuration.modules.flatMap((module) =>
    oneBlockOfEachType(context, module).flatMap((block) => replacementsOf({ module, block }).changedAttributes),
  );
  return [...new Set(names)];
}

/**
 * Returns one block for each pair of an old type and a new type, since such blocks have the same changed attributes.
 */
function oneBlockOfEachType({ target, conversions }: Context, module: EditableModule): EditableBlock[] {
  const blocks = [...module.blocks("resource"), ...module.blocks("data")];
  const providerBlocks = blocks.filter((block) => target.isOwnType(block.label(0)));
  const typesOf = (block: EditableBlock): string =>
    `${block.type} ${block.label(0)} ${conversions.forNewBlock(block)?.old.type ?? ""}`;
  return [...groupBy(providerBlocks, typesOf).values()].map(([first]) => first);
}
