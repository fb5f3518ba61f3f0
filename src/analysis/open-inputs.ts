// Turns a command's flags and tfmend.yaml into the inputs of an analysis: the target release, the playbooks, the
// configuration, and something that says what the target provider does with a state entry. That is the provider's
// binary, or else a catalog of measurements that comes with tfmend. For example, with `--to 5.22.0` in a root module
// that still has v4 installed, the catalog for 5.22.0 is used.
import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { UserError } from "../base/user-error.js";
import type { Configuration } from "../configuration/configuration.js";
import { lockedProvider } from "../configuration/read-lock-file.js";
import type { Pack } from "../pack/pack.js";
import { loadPlaybook } from "../playbook/load-playbook.js";
import type { Playbook } from "../playbook/playbook.js";
import { binariesIn, binaryName, findInstalledBinary, releaseInPath } from "../provider/find-installed.js";
import { openCatalog } from "../provider/open-catalog.js";
import type { Provider } from "../provider/provider.js";
import { isTargetRelease, parseRelease, UNKNOWN_RELEASE } from "../provider/versions.js";
import type { Settings } from "../settings/settings.js";
import { type CliRelease, whyCannotMove } from "../terraform/cli-release.js";
import type { AnalysisInputs, Emit, Strategy } from "./analysis.js";

export interface OpenInputsOptions {
  /** All that tfmend has for the provider, such as its playbooks. Its `releases` are the catalogs, if it has any. */
  readonly pack: Pack;
  /** The root module's folder, which holds the lock file, the installed provider and the configuration. */
  readonly root: string;
  readonly settings: Pick<Settings, "target" | "playbooks" | "decisions">;
  /** The target release, from `--to`. */
  readonly to?: string | undefined;
  /** The path of a provider binary, from `--provider`. */
  readonly provider?: string | undefined;
  /** This is false with `--no-probe`: the catalog is then used even if the target release is installed. */
  readonly probe?: boolean | undefined;
  /** Whether to read the .tf files in `root`. If not, only the state is analysed. */
  readonly readsConfiguration: boolean;
  /** The paths of extra playbooks, from `--playbook`. */
  readonly playbook?: readonly string[] | undefined;
  readonly strategy?: Strategy | undefined;
  readonly emit?: Emit | undefined;
  /** The Terraform or OpenTofu release that the user runs, if it is known. */
  readonly cli?: CliRelease | undefined;
}

export interface OpenInputsResult {
  /** The caller must close `inputs.provider` when it is done. */
  readonly inputs: AnalysisInputs;
  /** Says where the provider's answers come from, such as "the catalog for 5.22.0, because --no-probe was given". */
  readonly basisReason: string;
  readonly warnings: readonly string[];
}

interface OpenProviderResult {
  readonly provider: Provider;
  readonly basisReason: string;
  readonly warnings: readonly string[];
}

/** Gathers the inputs. If the provider binary is used, this starts it. */
export async function openInputs(options: OpenInputsOptions): Promise<OpenInputsResult> {
  const { pack, root, settings, emit = "scripts", cli } = options;
  // Terraform before 1.8 refuses a `moved` block between types, which the default strategy `least` relies on. The
  // default is then `convert`, which changes the type with a patch. Only scripts can apply a patch.
  const cannotMoveReason = cli && emit === "scripts" ? whyCannotMove(cli) : undefined;
  const strategy = options.strategy ?? (cannotMoveReason ? "convert" : "least");
  if (strategy === "convert" && emit === "blocks") {
    throw new UserError("convert-with-blocks", "--strategy convert works by patches, which blocks cannot express.", {
      help: "Use --emit scripts, or --strategy reimport.",
    });
  }

  const givenBinary = options.provider === undefined ? undefined : resolveBinaryPath(options.provider, pack);
  const target = await chooseTarget(options, givenBinary);
  const playbook = await openPlaybook(options, options.playbook);
  const configuration = options.readsConfiguration ? await loadConfiguration(root) : undefined;
  const { provider, basisReason, warnings: providerWarnings } = await openProvider(target, givenBinary, options);

  const warnings: string[] = [];
  if (cannotMoveReason && !options.strategy) warnings.push(`${cannotMoveReason}, so the strategy is convert.`);
  warnings.push(...providerWarnings);
  for (const { module, reason } of configuration?.unread ?? []) {
    warnings.push(`The blocks of ${module} were not read: ${reason}`);
  }
  return {
    inputs: { target, provider, playbook, decisions: settings.decisions, configuration, strategy, emit, cli },
    basisReason,
    warnings,
  };
}

/** Reads the configuration. The code for that is loaded only by the commands that need it. */
async function loadConfiguration(root: string): Promise<Configuration> {
  const { readConfiguration } = await import("../configuration/read-configuration.js");
  return readConfiguration(root);
}

/** Loads the pack's playbooks, then those that tfmend.yaml lists, then `extraPaths`. */
export function openPlaybook(
  { pack, root, settings }: Pick<OpenInputsOptions, "pack" | "root" | "settings">,
  extraPaths: readonly string[] = [],
): Promise<Playbook> {
  const settingsPaths = (settings.playbooks ?? []).map((path) => resolve(root, path));
  return loadPlaybook(pack, [...settingsPaths, ...extraPaths]);
}

/**
 * Returns the target release. It is the first of these that is available: `--to`, the release in the path of `binary`,
 * `target` in tfmend.yaml, the lock file's version if that can be a target, and the newest release that the pack knows.
 */
export async function chooseTarget(
  { pack, root, settings, to }: Pick<OpenInputsOptions, "pack" | "root" | "settings" | "to">,
  binary?: string,
): Promise<string> {
  const { releases } = pack;
  const binaryRelease = binary && releaseInPath(binary);
  if (to !== undefined) return parseRelease(to, "--to", releases);
  if (binaryRelease) return parseRelease(binaryRelease, "The release of --provider", releases);
  if (settings.target !== undefined) return parseRelease(settings.target, "`target` in tfmend.yaml", releases);
  const locked = await lockedProvider(root, pack.source);
  if (locked && isTargetRelease(locked.version, releases)) {
    return parseRelease(locked.version, "The version in the lock file", releases);
  }
  if (releases) return releases.newest;
  // A binary can be asked even if nothing says which release it is.
  if (binary) return UNKNOWN_RELEASE;
  throw noProviderError(pack);
}

function noProviderError({ source }: Pack): UserError {
  const message = `tfmend has no catalog of ${source}, and its new release is not installed here.`;
  return new UserError("no-provider", message, {
    help: "Run `terraform init -upgrade` in the root module, or give the binary with --provider.",
  });
}

/** Returns the binary that `--provider` means: the path itself or, for a directory, the only provider binary in it. */
export function resolveBinaryPath(path: string, { source }: Pack): string {
  const isDirectory = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  if (!isDirectory) return path;
  const [binary, secondBinary] = binariesIn(path, source);
  if (binary && !secondBinary) return binary;
  throw new UserError("provider-is-directory", `${path} is a directory, not a provider binary.`, {
    help: `Name the ${binaryName(source)} file itself.`,
  });
}

/** Opens the binary from `--provider`, or else the one installed in the root module, or else the catalog. */
async function openProvider(
  target: string,
  givenBinary: string | undefined,
  { pack, root, probe = true }: OpenInputsOptions,
): Promise<OpenProviderResult> {
  const binary = givenBinary ?? (probe ? findInstalledBinary(root, pack.source, target) : undefined);
  if (binary === undefined) {
    const whyNoBinary = probe ? `provider ${target} is not installed here` : "--no-probe was given";
    return openCatalogProvider(target, pack, whyNoBinary);
  }

  const { openProbe } = await import("../provider/open-probe.js");
  const provider = await openProbe(binary, target, pack);
  const basisReason = givenBinary
    ? "the provider binary given with --provider"
    : `the provider binary installed in ${installFolder(binary)}`;
  const binaryRelease = releaseInPath(binary);
  const warnings = binaryRelease === target ? [] : [describeReleaseMismatch(binaryRelease, target)];
  return { provider, basisReason, warnings };
}

function openCatalogProvider(target: string, pack: Pack, whyNoBinary: string): OpenProviderResult {
  if (!pack.releases) throw noProviderError(pack);
  const provider = openCatalog(pack.releases, target);
  const unmeasuredWarning = `The catalog has not measured ${target}, so tfmend predicts from ${provider.release}, and may be wrong. Install ${target} or give --provider, and tfmend asks the binary itself.`;
  return {
    provider,
    basisReason: `the catalog for ${provider.release}, because ${whyNoBinary}`,
    warnings: provider.release === target ? [] : [unmeasuredWarning],
  };
}

/** Returns the part of a binary's path before the registry's name, such as `.terraform/providers`. */
function installFolder(binary: string): string {
  return relative(".", binary).split(/[\\/]registry\./)[0] ?? "";
}

function describeReleaseMismatch(binaryRelease: string | undefined, target: string): string {
  if (binaryRelease) return `--provider is named as release ${binaryRelease}, and the target is ${target}.`;
  if (target === UNKNOWN_RELEASE) return "The name of --provider does not give its release; --to names it.";
  return `The name of --provider does not give its release, so it is taken for ${target}.`;
}
