import { argument, type Body, isArgument, type Surroundings, valueIn } from "../../playbook/body.js";
import type { Entry } from "../../playbook/schema/playbook-schema.js";
import { computed } from "../../playbook/value.js";

/** The arguments that only the new release requires, read from a data source that is added for them. */
export function lookedUp(body: Body, { lookUp }: Entry, { addDataSource }: Surroundings): Body {
  const missing = Object.entries(lookUp?.gives ?? {}).filter(([name]) => !valueIn(body, name));
  const given = body.filter(isArgument).filter(({ name }) => lookUp?.by.includes(name));
  if (!lookUp || missing.length === 0 || given.length < lookUp.by.length) return [];
  const found = addDataSource(lookUp.dataSource, given);
  return missing.map(([own, attribute]) => argument(own, computed(`${found}.${attribute}`)));
}
