import { argument, type Body, isArgument, type RewriteContext, valueIn } from "../../block-model/body.js";
import { computed } from "../../block-model/value.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";

/** The arguments that only the new release requires, read from a data source that is added for them. */
export function lookedUp(body: Body, { lookUp }: TypePlaybook, { addDataSource }: RewriteContext): Body {
  const missing = Object.entries(lookUp?.gives ?? {}).filter(([name]) => !valueIn(body, name));
  const given = body.filter(isArgument).filter(({ name }) => lookUp?.by.includes(name));
  if (!lookUp || missing.length === 0 || given.length < lookUp.by.length) return [];
  const found = addDataSource(lookUp.dataSource, given);
  return missing.map(([own, attribute]) => argument(own, computed(`${found}.${attribute}`)));
}
