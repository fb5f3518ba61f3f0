// After `tfmend fix` has converted the blocks, this points each reference at the new address of its block: in
// expressions, in `depends_on` and `replace_triggered_by`, and in `import` blocks.
//
//   depends_on = [cloudflare_record.www]
//   ->
//   depends_on = [cloudflare_dns_record.www]
import { isDeepStrictEqual } from "node:util";
import { memoize } from "../../base/memoize.js";
import { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { EditableModule } from "../../editable/editable-module.js";
import { replaceSpan, type TextEdit } from "../../editable/edits.js";
import { Remarks } from "../../editable/remarks.js";
import { renderTerm } from "../../editable/render.js";
import { textTerm } from "../../editable/term.js";
import type { ReferenceStep } from "../../hcl/ast.js";
import { referencesInExpression } from "../../hcl/references.js";
import { type Expression, memberOf } from "../../hcl/syntax.js";
import type { ConvertContext } from "../context.js";
import { addressOf, type Conversions } from "../conversions.js";
import { addressEdits, newAddressOf } from "./new-addresses.js";
import { blocksThatMayRefer } from "./referring-blocks.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/** Matches each word that could be the type in a reference, such as `cloudflare_record` in `cloudflare_record.www`. */
const POSSIBLE_TYPE = /(?<![\w"-])([a-z]\w+)(?=\s*\.\s*[A-Za-z_])/g;

export function updateAddressReferences(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, conversions } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const changedTypes = typesWithChangedAddresses(conversions);
  const mayBeOutdated = memoize((type: string) => changedTypes.has(type) || target.isMissingType(type));

  // A reference to a deleted block is pointed at a new local value, and that value's `locals` block can have old
  // references of its own. So this repeats until no new block appears.
  const visited = new Set<EditableBlock>();
  let pending = blocksThatMayRefer(configuration);
  while (pending.length > 0) {
    for (const { module, block } of pending) {
      visited.add(block);
      // A quick search of the text saves parsing the blocks that cannot have an outdated reference.
      const types = [...block.text.matchAll(POSSIBLE_TYPE)].map(([, type = ""]) => type);
      if (types.some(mayBeOutdated)) updateBlock(context, module, block);
    }
    pending = blocksThatMayRefer(configuration).filter(({ block }) => !visited.has(block));
  }
  return remarks;
}

/** Returns the old types of the blocks that this run has deleted or has given another address. */
function typesWithChangedAddresses(conversions: Conversions): Set<string> {
  const changed = conversions.all.filter(({ old, block }) => !block || addressOf(block) !== old.address);
  return new Set(changed.map(({ old }) => old.type));
}

function updateBlock(context: Context, module: EditableModule, block: EditableBlock): void {
  if (block.type === "import") updateImportBlock(context, module, block);
  if (block.isDeleted) return;
  if (/\b(?:depends_on|replace_triggered_by)\b/.test(block.text)) updateDependencyLists(context, module, block);
  block.edit(addressEdits(context, module, block.text));
}

/**
 * Deletes an `import` block whose resource has been deleted, and updates a `to` that leads into a child module. A `to`
 * in the block's own module is left to `addressEdits`, like any other reference.
 *
 *   to = module.m.cloudflare_record.r["a"]
 *   ->
 *   to = module.m.cloudflare_dns_record.r["a"]
 */
function updateImportBlock(context: Context, module: EditableModule, block: EditableBlock): void {
  const to = memberOf(block.syntax, "to")?.value;
  if (!to) return;
  const steps = referencesInExpression(to.text)[0]?.steps ?? [];
  const names = steps.filter(({ kind }) => kind === "name");
  const resource = importedResource(context.configuration, module, names);
  if (!resource) return;

  const address = `${resource.type.text}.${resource.name.text}`;
  const conversion = context.conversions.forOldAddress(resource.module, address);
  // A conversion without a `block` means that the resource was deleted.
  if (conversion && !conversion.block) {
    block.isDeleted = true;
  } else if (resource.module !== module) {
    const span = { start: to.start + resource.type.start, end: to.start + resource.name.end };
    block.edit([replaceSpan(span, newAddressOf(context, resource.module, address))]);
  }
}

/**
 * Follows the `module.NAME` pairs at the start of an address. Returns the module that declares the resource, and the
 * steps for the resource's type and name. Returns undefined if that module was not read.
 */
function importedResource(
  configuration: EditableConfiguration,
  module: EditableModule,
  [type, name, ...rest]: readonly ReferenceStep[],
): { module: EditableModule; type: ReferenceStep; name: ReferenceStep } | undefined {
  if (!type || !name) return undefined;
  if (type.text !== "module") return { module, type, name };
  const callee = configuration.calleeOf(module, name.text);
  return callee && importedResource(configuration, callee, rest);
}

/**
 * A block that depended on an old block now depends on all the blocks that it has become.
 *
 *   depends_on = [cloudflare_argo.main]
 *   ->
 *   depends_on = [cloudflare_argo_smart_routing.main, cloudflare_argo_tiered_caching.main_tiered]
 */
function updateDependencyLists(context: Context, module: EditableModule, block: EditableBlock): void {
  const edits: TextEdit[] = [];
  for (const list of dependencyListsOf(block)) {
    const oldElements = (list.elements ?? []).map((element) => element.text);
    const dependencies = new Set(oldElements.flatMap((hcl) => newDependenciesFor(context, module, hcl)));
    // An Access application may have depended on a policy that is now one of its own items. It must not depend on
    // itself.
    const newElements = [...dependencies].filter((hcl) => hcl !== addressOf(block));
    if (isDeepStrictEqual(newElements, oldElements)) continue;
    edits.push(replaceSpan(list, renderTerm({ kind: "list", items: newElements.map(textTerm) }, "  ")));
  }
  block.edit(edits);
}

/** Returns the values of the block's `depends_on` and of `replace_triggered_by` in its `lifecycle`. */
function dependencyListsOf({ syntax }: EditableBlock): Expression[] {
  const lifecycles = syntax.blocks.filter(({ type }) => type === "lifecycle");
  const triggers = lifecycles.map((lifecycle) => memberOf(lifecycle, "replace_triggered_by"));
  const members = [memberOf(syntax, "depends_on"), ...triggers];
  return members.filter((member) => member !== undefined).map(({ value }) => value);
}

/**
 * Returns the elements that replace one element of a dependency list. An element that only needs renaming is returned
 * unchanged, because `addressEdits` renames it afterwards.
 */
function newDependenciesFor(context: Context, module: EditableModule, element: string): readonly string[] {
  const address = /^(?:data\.)?[\w-]+\.[\w-]+/.exec(element)?.[0] ?? "";
  const conversion = context.conversions.forOldAddress(module, address);
  if (!conversion) return [element];

  // An element such as `TYPE.NAME[0]` or `TYPE.NAME.id` stays with the converted block, even if that block was split
  // up.
  const namesInstanceOrAttribute = element !== address;
  if (conversion.block && (conversion.newAddresses.length === 1 || namesInstanceOrAttribute)) return [element];
  return conversion.newAddresses.map((successor) => newAddressOf(context, module, successor));
}
