import type { ApiPlaybook } from "../playbook-schema/api-schema.js";

/**
 * Returns whether a type's playbook says how to find a live object without its ID, as `search: { keys: [[name]] }`
 * does. Otherwise a lookup can only confirm an ID that is known already.
 */
export function hasNaturalKey({ search }: ApiPlaybook): boolean {
  return (search?.keys ?? search?.unique ?? search?.matcher) !== undefined;
}
