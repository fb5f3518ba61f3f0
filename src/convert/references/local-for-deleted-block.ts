// If the conversion deletes a block that something still refers to, a local value takes its place. The value has the
// block's arguments, and takes any other attribute that the module reads from the state.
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

/** Returns a reference to the local value, such as `local.zone_settings_override_main`. The first call declares it. */
export function localForDeletedBlock(context: Context, conversion: BlockConversion): string {
  const { old } = conversion;
  const name = nameDerivedFrom(old);
  const isDeclared = old.module.blocks("locals").some((block) => block.argument(name) !== undefined);
  if (!isDeclared) {
    const comment = `# Stands in for ${old.address}, which is no longer declared.`;
    const value = renderTerm(valueForAllInstances(context, conversion), "  ");
    old.module.add(`locals {\n  ${comment}\n  ${name} = ${value}\n}`, conversion.originalBlock, "locals");
  }
  return `local.${name}`;
}

/** Returns a list for a block with `count`, a map for one with `for_each`, and otherwise a single object. */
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

/** Returns the block's arguments, and the attributes that the playbook derives from them, such as `id: was.zone_id`. */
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

/** Adds the other attributes that the module may read. `key` is the HCL of the instance's key, if the block has one. */
function addAttributesFromState(
  { environments, remarks }: Context,
  conversion: BlockConversion,
  attributes: Map<string, Term>,
  key: string | undefined,
): void {
  const { old } = conversion;
  const entries = environments.stateEntriesOf(old.module, old);
  const allNames = Object.keys(entries[0]?.attributes ?? { id: null, ...old.shapes });
  const missingNames = allNames.filter((name) => !attributes.has(name) && mayBeRead(old, name));
  for (const name of missingNames) {
    const term = storedTerm(environments, entries, name, key);
    if (term) {
      attributes.set(name, withComments({ beside: FROM_STATE_COMMENT }, term));
      continue;
    }
    attributes.set(name, textTerm("null"));
    const note = `The states have no single, non-secret value for \`${name}\` of ${old.address}, so local.${nameDerivedFrom(old)} has null for it.`;
    remarks.addNote({ block: conversion.originalBlock, note });
  }
}

/** `id` always counts as read. Any other attribute does if some block mentions both it and the deleted block. */
function mayBeRead(old: OldBlock, attribute: string): boolean {
  if (attribute === "id") return true;
  return old.module.blocks().some((block) => block.text.includes(`.${attribute}`) && block.text.includes(old.address));
}

/**
 * Returns an attribute's stored value, as a table by instance key if there is a `key`. Returns undefined if no state
 * has the block, if the states disagree, or if the value contains a secret.
 */
function storedTerm(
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
