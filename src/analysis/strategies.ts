/** How a renamed type gets across: by a `moved` block, a patch or an import. */
export const STRATEGIES = ["least", "convert", "reimport"] as const;
