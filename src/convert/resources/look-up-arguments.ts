// The target provider requires some arguments that the old one did not have. A playbook's `lookUp` names a data source
// to read them from.
//
//   resource "cloudflare_byo_ip_prefix" "a" { prefix_id = var.prefix }
//   ->
//   resource "cloudflare_byo_ip_prefix" "a" { cidr = data.cloudflare_byo_ip_prefix.byo_ip_prefix_a.cidr }
//   data "cloudflare_byo_ip_prefix" "byo_ip_prefix_a" { prefix_id = var.prefix }
import { argument, type Body, isArgument, type RewriteContext, valueIn } from "../../block-model/body.js";
import { expressionValue } from "../../block-model/value.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";

/** Declares the data source, and returns the missing arguments. It does neither if the block lacks what that takes. */
export function lookUpMissingArguments(body: Body, { lookUp }: TypePlaybook, { addDataSource }: RewriteContext): Body {
  if (!lookUp) return [];
  const missing = Object.entries(lookUp.gives).filter(([name]) => !valueIn(body, name));
  const dataSourceArguments = body.filter(isArgument).filter(({ name }) => lookUp.by.includes(name));
  if (missing.length === 0 || dataSourceArguments.length < lookUp.by.length) return [];

  const dataSource = addDataSource(lookUp.dataSource, dataSourceArguments);
  return missing.map(([name, attribute]) => argument(name, expressionValue(`${dataSource}.${attribute}`)));
}
