import satisfies from "semver/functions/satisfies.js";
import { changesType, type Configuration } from "../configuration/configuration.js";
import type { State } from "../state/state.js";

export interface CliRelease {
  readonly tool: "Terraform" | "OpenTofu";
  readonly version: string;
}

const CANNOT_MOVE = {
  Terraform: { range: "<1.8.0", why: "cannot move a resource to another type" },
  OpenTofu: { range: "<1.11.12 || >=1.12.0 <1.12.4", why: "is reported to fail at moves to another type" },
} as const;

/** From the output of `terraform version`. */
export function parseCliRelease(output: string): CliRelease | undefined {
  const [, tool, version] = /(Terraform|OpenTofu) v(\d+\.\d+\.\d+)/.exec(output) ?? [];
  return version ? { tool: tool === "OpenTofu" ? "OpenTofu" : "Terraform", version } : undefined;
}

/** The release that last wrote a state. Both tools call it `terraform_version`, so the providers' registry tells them apart. */
export function writerOf({ terraformVersion, instances }: State): CliRelease | undefined {
  const version = /^\d+\.\d+\.\d+/.exec(terraformVersion ?? "")?.[0];
  const isTofu = instances.some(({ provider }) => provider.startsWith("registry.opentofu.org/"));
  return version ? { tool: isTofu ? "OpenTofu" : "Terraform", version } : undefined;
}

/** Such as "Terraform 1.5.7 cannot move a resource to another type". Undefined for a release that can. */
export function whyCannotMove({ tool, version }: CliRelease): string | undefined {
  const { range, why } = CANNOT_MOVE[tool];
  return satisfies(version, range) ? `${tool} ${version} ${why}` : undefined;
}

/** Whether it takes -var-file for `init` and the state commands. */
export function readsVariablesEarly({ tool, version }: CliRelease): boolean {
  return tool === "OpenTofu" && satisfies(version, ">=1.8.0");
}

/** The places of the `moved` blocks between types, for a Terraform that fails every plan over one, even with nothing to move. */
export function refusedMoves(release: CliRelease | undefined, configuration: Configuration | undefined): string[] {
  if (release?.tool !== "Terraform" || !whyCannotMove(release)) return [];
  const blocks = [...(configuration?.modules.values() ?? [])].flatMap(({ moved }) => moved.filter(changesType));
  return [...new Set(blocks.map(({ file, line }) => `${file}:${line}`))];
}
