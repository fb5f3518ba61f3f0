/**
 * The values of `--strategy`, which says how an entry gets from a renamed type to its successor. `least` prefers a
 * `moved` block, `convert` patches the entry, and `reimport` removes it and imports it again.
 */
export const STRATEGIES = ["least", "convert", "reimport"] as const;
