import type { Api } from "../playbook-schema/api-schema.js";

/** Whether a search can find an object whose ID is not known. */
export function hasNaturalKey({ search }: Api): boolean {
  return (search?.keys ?? search?.unique ?? search?.matcher) !== undefined;
}
