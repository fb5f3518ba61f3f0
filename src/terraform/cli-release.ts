// Tells which release of Terraform or OpenTofu is in use, and what that release can do. For example, the upgrade writes
// `moved` blocks from `cloudflare_record` to `cloudflare_dns_record`, which Terraform 1.5.7 refuses.
import satisfies from "semver/functions/satisfies.js";
import { changesType, type Configuration } from "../configuration/configuration.js";
import type { State } from "../state/state.js";

export interface CliRelease {
  readonly tool: "Terraform" | "OpenTofu";
  readonly version: string;
}

const CANNOT_MOVE_BETWEEN_TYPES = {
  Terraform: { range: "<1.8.0", reason: "cannot move a resource to another type" },
  OpenTofu: { range: "<1.11.12 || >=1.12.0 <1.12.4", reason: "is reported to fail at moves to another type" },
} as const;

/**
 * Reads the release from the output of `terraform version`, such as "OpenTofu v1.8.0". Returns undefined if the output
 * names no release.
 */
export function parseCliRelease(output: string): CliRelease | undefined {
  const [, tool, version] = /(Terraform|OpenTofu) v(\d+\.\d+\.\d+)/.exec(output) ?? [];
  return version ? { tool: tool === "OpenTofu" ? "OpenTofu" : "Terraform", version } : undefined;
}

/**
 * Returns the release that last wrote a state. Both tools store their version as `terraform_version`, so the registry
 * of the state's providers tells which tool it was.
 */
export function releaseThatWrote({ terraformVersion, instances }: State): CliRelease | undefined {
  const version = /^\d+\.\d+\.\d+/.exec(terraformVersion ?? "")?.[0];
  const isTofu = instances.some(({ provider }) => provider.startsWith("registry.opentofu.org/"));
  return version ? { tool: isTofu ? "OpenTofu" : "Terraform", version } : undefined;
}

/**
 * Returns why a release cannot be used for a `moved` block between two types, such as "Terraform 1.5.7 cannot move a
 * resource to another type". Returns undefined if it can.
 */
export function whyCannotMove({ tool, version }: CliRelease): string | undefined {
  const { range, reason } = CANNOT_MOVE_BETWEEN_TYPES[tool];
  return satisfies(version, range) ? `${tool} ${version} ${reason}` : undefined;
}

/** Returns whether a release accepts `-var-file` for `init` and the state commands too, as OpenTofu does since 1.8. */
export function readsVariablesEarly({ tool, version }: CliRelease): boolean {
  return tool === "OpenTofu" && satisfies(version, ">=1.8.0");
}

/**
 * Returns the `FILE:LINE` of each `moved` block that this release refuses. Before 1.8, every `terraform plan` fails if
 * a `moved` block changes a resource's type, even if the state has nothing to move.
 */
export function locateRefusedMoves(
  release: CliRelease | undefined,
  configuration: Configuration | undefined,
): string[] {
  if (release?.tool !== "Terraform" || !whyCannotMove(release)) return [];
  const modules = [...(configuration?.modules.values() ?? [])];
  const blocks = modules.flatMap(({ moved }) => moved.filter(changesType));
  return [...new Set(blocks.map(({ file, line }) => `${file}:${line}`))];
}
