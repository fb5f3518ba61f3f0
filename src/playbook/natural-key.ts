import type { ApiPlaybook } from "../playbook-schema/api-schema.js";

/** Returns whether the playbook says how to find a live object without its ID, for example by its name. */
export function hasNaturalKey({ search }: ApiPlaybook): boolean {
  return (search?.keys ?? search?.unique ?? search?.matcher) !== undefined;
}
