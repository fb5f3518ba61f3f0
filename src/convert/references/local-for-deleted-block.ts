// If the conversion deletes a block that something still refers to, a local value takes the block's place. The local
// value has the block's arguments. If the module reads any other attribute of the block, that attribute's value is
// copied from the states.
//
//   resource "cloudflare_zone_settings_override" "main" { zone_id = var.zone_id }
//   ->
//   locals {
//     zone_settings_override_main = { id = var.zone_id, zone_id = var.zone_id }
//   }
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import type { Json } from "../../base/json.js";
import { FROM_STATE_COMMENT, isArgument } from "../../block-model/body.js";
import { forClauseOf } from "../../block-model/repetition.js";
import { maskSecrets } from "../../editable/mask-secrets.js";
import { renderTerm } from "../../editable/render.js";
import { mixedTerm, type Term, termOf, type TextTerm, textTerm } from "../../editable/term.js";
import type { Environments } from "../../fix-inputs/environments.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { hclValue } from "../../hcl/write-hcl.js";
import { quoteHcl } from "../../state/hcl-string.js";
import type { Instance } from "../../state/state.js";
import { withComments } from "../block/blocks-to-expression.js";
import type { OldBlock } from "../block/old-block.js";
import { substitute, type Substitutions } from "../block/substitute.js";
import type { ConvertContext } from "../context.js";
import type { BlockConversion } from "../conversions.js";
import { nameDerivedFrom } from "../other-blocks/add-data-source.js";

type Context = Pick<ConvertContext, "target" | "environments" | "remarks">;

/**
 * Returns a reference such as `local.zone_settings_override_main`. The local value is declared unless the module has a
 * local value of that name already.
 */
export function localForDeletedBlock(context: Context, conversion: BlockConversion): string {
  const { old } = conversion;
  const name = nameDerivedFrom(old);
  const isDeclared = old.module.blocks("locals").some((block) => block.argument(name) !== undefined);
  if (!isDeclared) {
    const comment = `# Stands in for ${old.address}, which is no longer declared.`;
    const value = renderTerm(valueForAllInstances(context, conversion), "  ");
    old.module.add(`locals {\n  ${comment}\n  ${name} = ${value}\n}`, conversion.sourceBlock, "locals");
  }
  return `local.${name}`;
}

/**
 * Returns a list for a block with `count`, a map for a block with `for_each`, and otherwise a single object. The result
 * is a term, which is HCL that has not been laid out in lines yet.
 */
function valueForAllInstances(context: Context, conversion: BlockConversion): Term {
  const { old } = conversion;
  const loop = old.instanceLoop("item");
  const attributes = configuredAttributes(context.target, old, loop?.substitutions ?? {});
  addAttributesFromState(context, conversion, attributes, loop?.key);

  const members = [...attributes].map(([name, term]) => [textTerm(name), term] as const);
  const object: Term = { kind: "object", members, isMultiLine: true };
  if (!loop) return object;
  if (old.metaArgument("count")) return mixedTerm(`[${forClauseOf(loop.repetition)} : `, object, "]");
  return mixedTerm(`{ ${forClauseOf(loop.repetition)} : ${loop.key} => `, object, " }");
}

/**
 * Returns the block's arguments, and the attributes that the playbook derives from them. For example, the playbook's
 * `id: { expression: was.zone_id }` says that `id` had the value of the old argument `zone_id`. `loopNames` replaces
 * `each` and `count` with the variables of the loop over the instances.
 */
function configuredAttributes(target: TargetProvider, old: OldBlock, loopNames: Substitutions): Map<string, Term> {
  const oldArguments = old.bodyWith(loopNames).filter(isArgument);
  const substitutions = Object.fromEntries(oldArguments.map(({ name, value }) => [`was.${name}`, value.hcl]));
  const attributes = new Map<string, Term>();
  for (const [name, replacement] of Object.entries(target.playbook.forType(old.type).references ?? {})) {
    if ("expression" in replacement) attributes.set(name, textTerm(substitute(replacement.expression, substitutions)));
  }
  for (const { name, value } of oldArguments) attributes.set(name, textTerm(value.hcl));
  return attributes;
}

/**
 * Adds the other attributes that the module may read to `attributes`. `key` is the HCL of the instance's key, if the
 * block has `count` or `for_each`.
 */
function addAttributesFromState(
  { environments, remarks }: Context,
  conversion: BlockConversion,
  attributes: Map<string, Term>,
  key: string | undefined,
): void {
  const { old } = conversion;
  const entries = environments.stateEntriesOf(old.module, old);
  // Without a state entry, the names come from the old provider's schema.
  const allNames = Object.keys(entries[0]?.attributes ?? { id: null, ...old.shapes });
  const missingNames = allNames.filter((name) => !attributes.has(name) && mayBeRead(old, name));
  for (const name of missingNames) {
    const term = termFromStates(environments, entries, name, key);
    if (term) {
      attributes.set(name, withComments({ beside: FROM_STATE_COMMENT }, term));
      continue;
    }
    attributes.set(name, textTerm("null"));
    const note = `The states have no single, non-secret value for \`${name}\` of ${old.address}, so local.${nameDerivedFrom(old)} has null for it.`;
    remarks.addNote({ block: conversion.sourceBlock, note });
  }
}

/**
 * Whether the module may read an attribute of the deleted block. `id` always counts. Any other attribute counts if the
 * text of some block has both the attribute's name and the deleted block's address.
 */
function mayBeRead(old: OldBlock, attribute: string): boolean {
  if (attribute === "id") return true;
  return old.module.blocks().some((block) => block.text.includes(`.${attribute}`) && block.text.includes(old.address));
}

/**
 * Returns an attribute's value in the states. If there is a `key`, the result looks the value up by instance, as in
 * `lookup({ "a" = 1, "b" = 2 }, item_key, null)`. Returns undefined if no state has the block, if the states of two
 * environments disagree, or if the value contains a secret.
 */
function termFromStates(
  environments: Environments,
  entries: readonly Instance[],
  attribute: string,
  key: string | undefined,
): Term | undefined {
  const rows: (readonly [key: TextTerm, value: Term])[] = [];
  for (const [instanceKey, sameInstance] of groupBy(entries, ({ address }) => String(address.key ?? ""))) {
    const [value = null, ...otherValues] = sameInstance.map(({ attributes }) => attributes[attribute] ?? null);
    const statesAgree = otherValues.every((otherValue) => isDeepStrictEqual(otherValue, value));
    if (!statesAgree || containsSecret(environments, value)) return undefined;
    rows.push([textTerm(quoteHcl(instanceKey)), termOf(value)]);
  }

  const [firstRow] = rows;
  if (!firstRow) return undefined;
  if (key === undefined) return firstRow[1];
  return { kind: "keyed", table: { kind: "object", members: rows }, key, otherwise: "null" };
}

function containsSecret(environments: Environments, value: Json): boolean {
  const hcl = hclValue(value);
  return maskSecrets(hcl, environments.secrets) !== hcl;
}
