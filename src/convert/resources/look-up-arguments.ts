// The target provider (v5) requires some arguments that the old provider (v4) did not have. The `lookUp` key in the
// type's playbook names a data source to read them from, and this file adds that data source.
//
//   resource "cloudflare_byo_ip_prefix" "a" { prefix_id = var.prefix }
//   ->
//   resource "cloudflare_byo_ip_prefix" "a" { cidr = data.cloudflare_byo_ip_prefix.byo_ip_prefix_a.cidr }
//   data "cloudflare_byo_ip_prefix" "byo_ip_prefix_a" { prefix_id = var.prefix }
import { argument, type Body, isArgument, type RewriteContext, valueIn } from "../../block-model/body.js";
import { expressionValue } from "../../block-model/value.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";

/**
 * Declares the data source, and returns the arguments to add to the block. `lookUp.by` lists the block's arguments that
 * the data source needs, such as `prefix_id`. `lookUp.gives` maps each new argument to an attribute of the data source.
 * Nothing is declared or returned if the block has all the new arguments already, or lacks one of `lookUp.by`.
 */
export function lookUpMissingArguments(body: Body, { lookUp }: TypePlaybook, { addDataSource }: RewriteContext): Body {
  if (!lookUp) return [];
  const missing = Object.entries(lookUp.gives).filter(([name]) => !valueIn(body, name));
  const dataSourceArguments = body.filter(isArgument).filter(({ name }) => lookUp.by.includes(name));
  if (missing.length === 0 || dataSourceArguments.length < lookUp.by.length) return [];

  const dataSource = addDataSource(lookUp.dataSource, dataSourceArguments);
  return missing.map(([name, attribute]) => argument(name, expressionValue(`${dataSource}.${attribute}`)));
}
