import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { UserError } from "../base/user-error.js";
import { lockedProvider } from "../configuration/read-lock-file.js";
import type { Pack } from "../pack/pack.js";
import { loadPlaybook } from "../playbook/load-playbook.js";
import type { Playbook } from "../playbook/playbook.js";
import { binariesIn, binaryName, findInstalled, releaseInPath } from "../provider/find-installed.js";
import { openCatalog } from "../provider/open-catalog.js";
import type { Provider } from "../provider/provider.js";
import { isTarget, parseRelease, UNKNOWN_RELEASE } from "../provider/versions.js";
import type { Settings } from "../settings/settings.js";
import { type CliRelease, whyCannotMove } from "../terraform/cli-release.js";
import type { Emit, Inputs, Strategy } from "./analysis.js";

export interface Choices {
  readonly pack: Pack;
  /** The root module: where the lock file, the installed provider and the configuration are. */
  readonly root: string;
  readonly settings: Pick<Settings, "target" | "playbooks" | "decisions">;
  readonly to?: string | undefined;
  readonly provider?: string | undefined;
  /** False to use the catalog even where the target release is installed. */
  readonly probe?: boolean | undefined;
  readonly readsConfiguration: boolean;
  readonly playbook?: readonly string[] | undefined;
  readonly strategy?: Strategy | undefined;
  readonly emit?: Emit | undefined;
  readonly cli?: CliRelease | undefined;
}

export interface OpenInputs {
  /** Close its provider when done. */
  readonly inputs: Inputs;
  /** Which basis the answers have, and why. */
  readonly basisReason: string;
  readonly warnings: readonly string[];
}

/** Settles the target release and who answers for it, and reads the playbooks and the configuration. */
export async function openInputs(choices: Choices): Promise<OpenInputs> {
  const { pack, root, settings, emit = "scripts", cli } = choices;
  const cannotMove = cli && emit === "scripts" ? whyCannotMove(cli) : undefined;
  const strategy = choices.strategy ?? (cannotMove ? "convert" : "least");
  if (strategy === "convert" && emit === "blocks") {
    throw new UserError("convert-with-blocks", "--strategy convert works by patches, which blocks cannot express.", {
      help: "Use --emit scripts, or --strategy reimport.",
    });
  }
  const given = choices.provider === undefined ? undefined : binaryAt(choices.provider, pack);
  const target = await chooseTarget(choices, given);
  const playbook = await openPlaybook(choices, choices.playbook);
  const configuration = choices.readsConfiguration
    ? await (await import("../configuration/read-configuration.js")).readConfiguration(root)
    : undefined;
  const { provider, basisReason, warnings } = await openProvider(target, given, choices);
  const unread = (configuration?.unread ?? []).map(
    ({ module, reason }) => `The blocks of ${module} were not read: ${reason}`,
  );
  const chosen = cannotMove && !choices.strategy ? [`${cannotMove}, so the strategy is convert.`] : [];
  return {
    inputs: { target, provider, playbook, decisions: settings.decisions, configuration, strategy, emit, cli },
    basisReason,
    warnings: [...chosen, ...warnings, ...unread],
  };
}

export function openPlaybook(
  { pack, root, settings }: Pick<Choices, "pack" | "root" | "settings">,
  extra: readonly string[] = [],
): Promise<Playbook> {
  return loadPlaybook(pack, [...(settings.playbooks ?? []).map((path) => resolve(root, path)), ...extra]);
}

export async function chooseTarget(
  { pack, root, settings, to }: Pick<Choices, "pack" | "root" | "settings" | "to">,
  binary?: string,
): Promise<string> {
  const { releases } = pack;
  const inName = binary && releaseInPath(binary);
  if (to !== undefined) return parseRelease(to, "--to", releases);
  if (inName) return parseRelease(inName, "The release of --provider", releases);
  if (settings.target !== undefined) return parseRelease(settings.target, "`target` in tfmend.yaml", releases);
  const locked = await lockedProvider(root, pack.source);
  if (locked && isTarget(locked.version, releases))
    return parseRelease(locked.version, "The version in the lock file", releases);
  if (releases) return releases.newest;
  if (binary) return UNKNOWN_RELEASE;
  throw noBinary(pack);
}

function noBinary({ source }: Pack): UserError {
  return new UserError(
    "no-provider",
    `tfmend has no catalog of ${source}, and its new release is not installed here.`,
    {
      help: "Run `terraform init -upgrade` in the root module, or give the binary with --provider.",
    },
  );
}

export function binaryAt(path: string, { source }: Pack): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  const [only, second] = binariesIn(path, source);
  if (only && !second) return only;
  throw new UserError("provider-is-directory", `${path} is a directory, not a provider binary.`, {
    help: `Name the ${binaryName(source)} file itself.`,
  });
}

async function openProvider(
  target: string,
  given: string | undefined,
  { pack, root, probe = true }: Choices,
): Promise<{ provider: Provider; basisReason: string; warnings: string[] }> {
  const binary = given ?? (probe ? findInstalled(root, pack.source, target) : undefined);
  if (binary === undefined) {
    if (!pack.releases) throw noBinary(pack);
    const provider = openCatalog(pack.releases, target);
    const why = probe ? `provider ${target} is not installed here` : "--no-probe was given";
    const loopbackApi = `The catalog has not measured ${target}, so ${provider.release} stands in for it, and may be wrong. Install ${target} or give --provider, and tfmend asks the binary itself.`;
    return {
      provider,
      basisReason: `the catalog for ${provider.release}, because ${why}`,
      warnings: provider.release === target ? [] : [loopbackApi],
    };
  }
  const inName = releaseInPath(binary);
  const provider = await (await import("../provider/open-probe.js")).openProbe(binary, target, pack);
  const mismatch = inName
    ? `--provider is named as release ${inName}, and the target is ${target}.`
    : `The name of --provider does not give its release${target === UNKNOWN_RELEASE ? "; --to names it" : `, so it is taken for ${target}`}.`;
  return {
    provider,
    basisReason: given
      ? "the provider binary given with --provider"
      : `the provider binary installed in ${relative(".", binary).split(/[\\/]registry\./)[0] ?? ""}`,
    warnings: inName === target ? [] : [mismatch],
  };
}
