/**
 * The values of `--strategy`, which says how a state entry gets from a renamed type to the new one, such as from
 * `cloudflare_record` to `cloudflare_dns_record`:
 *
 * - `least`, the default, makes the smallest change. That is a `moved` block, if the provider can move the entry.
 * - `convert` patches the entry, for Terraform before 1.8, which refuses a `moved` block between types.
 * - `reimport` removes the entry, and imports its live object again.
 */
export const STRATEGIES = ["least", "convert", "reimport"] as const;
