import type { Operator } from "semver";
import cmp from "semver/functions/cmp.js";
import coerce from "semver/functions/coerce.js";
import major from "semver/functions/major.js";
import minor from "semver/functions/minor.js";
import parse from "semver/functions/parse.js";
import { groupBy } from "../../base/group-by.js";
import { addMember } from "../../editable/edit-block.js";
import { EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { replace } from "../../editable/edits.js";
import { text } from "../../editable/term.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Expression, type Member, memberOf, stringOf } from "../../hcl/syntax.js";
import { isTarget, majorOf, UNKNOWN_RELEASE } from "../../provider/versions.js";
import { quoteHcl } from "../../state/hcl-string.js";
import { isProvider, providerType } from "../../state/state.js";
import type { ConvertContext } from "../context.js";

type Context = Pick<ConvertContext, "configuration" | "target">;

/** The entries of `required_providers` that name the pack's provider, each with its block. */
function requirements(target: TargetProvider, module: EditableModule): { block: EditableBlock; entry: Member }[] {
  const { source } = target.playbook.pack;
  const isOurs = ({ name, value }: Member): boolean => {
    const given = stringOf(memberOf(value, "source")?.value.text ?? "");
    return given === undefined ? name === providerType(source) : isProvider(given.toLowerCase(), source);
  };
  return module
    .blocks("terraform")
    .flatMap((block) =>
      block.syntax.blocks
        .filter(({ type }) => type === "required_providers")
        .flatMap(({ members }) => members.filter(isOurs).map((entry) => ({ block, entry }))),
    );
}

/** What a module calls the provider. */
export function localNames(target: TargetProvider, module: EditableModule): string[] {
  return [
    providerType(target.playbook.pack.source),
    ...requirements(target, module).flatMap(({ entry }) => entry.name ?? []),
  ];
}

/** Every version constraint of a module on the provider. */
function constraints(
  target: TargetProvider,
  module: EditableModule,
): { block: EditableBlock; value: Expression; text: string }[] {
  const required = requirements(target, module).map(({ block, entry }) => ({
    block,
    value: entry.value.members ? memberOf(entry.value, "version")?.value : entry.value,
  }));
  const inBlocks = module
    .blocks("provider")
    .filter((block) => localNames(target, module).includes(block.label(0)))
    .map((block) => ({ block, value: memberOf(block.syntax, "version")?.value }));
  return [...required, ...inBlocks].flatMap(({ block, value }) => {
    // In a template, the constraint may come from Terragrunt's own values. It is then taken for the old one.
    const isInterpolated = block.file.isTemplate === true && value?.text.includes("${") === true;
    const text = isInterpolated
      ? `~> ${majorOf(target.playbook.pack.releases?.previous ?? "0")}.0`
      : value && stringOf(value.text);
    return value && text !== undefined ? [{ block, value, text }] : [];
  });
}

/** Whether one of Terraform's constraints, such as `>= 4.1, < 5` or `~> 4.0`, takes a release. */
function admits(constraint: string, release: string): boolean {
  return constraint.split(",").every((clause) => {
    const [, operator = "=", numbers = ""] = /^\s*(=|!=|>=|<=|>|<|~>)?\s*v?(\d\S*)\s*$/.exec(clause) ?? [];
    const bound = parse(numbers) ?? coerce(numbers);
    if (!bound) return true;
    if (operator !== "~>") return cmp(release, operator as Operator, bound);
    const places = numbers.split(".").length;
    const staysInside =
      places < 2 || (major(release) === bound.major && (places < 3 || minor(release) === bound.minor));
    return cmp(release, ">=", bound) && staysInside;
  });
}

/**
 * Whether a module is still written for the previous major. A converter that left the constraint alone shows by what only
 * the new release has. `locked` is the release in the lock file.
 */
export function isOnPrevious(
  { configuration, target }: Context,
  module: EditableModule,
  locked: string | undefined,
): boolean {
  const { releases } = target.playbook.pack;
  if (!releases) return false;
  const types = module.blocks("resource").map((block) => block.label(0));
  if (types.some((type) => target.schemaOf(type) && !releases.hadType(type))) return false;
  // A module may come along after its root module, as a copy of a remote one does.
  const own = constraints(target, module).map(({ text }) => text);
  const isLeftBehind = own.some((text) => !admits(text, releases.newest) && admits(text, releases.previous));
  if (isLeftBehind && module !== configuration.root) return true;
  const pinned = [module, configuration.root].flatMap((one) => constraints(target, one)).map(({ text }) => text);
  if (pinned.length > 0 && !pinned.every((text) => admits(text, releases.newest)))
    return pinned.every((text) => lowestMajor(text) <= majorOf(releases.previous));
  if (!pinned.every((text) => admits(text, releases.previous))) return false;
  return locked === undefined ? types.some((type) => target.isMissingType(type)) : !isTarget(locked, releases);
}

function lowestMajor(constraint: string): number {
  const lower = constraint.split(",").filter((clause) => !/^\s*(?:<|!=)/.test(clause));
  return Math.max(0, ...lower.map((clause) => coerce(clause)?.major ?? 0));
}

/** The root module gets the one release that the repair is made for. A child module gets that and its successors. */
export function raiseVersions({ configuration, target }: Context, module: EditableModule, wasConverted: boolean): void {
  const { version } = target;
  if (version === UNKNOWN_RELEASE) return;
  const isRoot = module === configuration.root;
  const wanted = quoteHcl(isRoot ? version : `~> ${major(version)}.${minor(version)}`);
  const isStale = (text: string): boolean =>
    wasConverted ? lowestMajor(text) < major(version) : !admits(text, version) && lowestMajor(text) < major(version);
  const found = constraints(target, module);
  for (const [block, group] of groupBy(
    found.filter(({ text }) => isStale(text)),
    (one) => one.block,
  ))
    block.edit(group.map(({ value }) => replace(value, wanted)));
  const [first] = requirements(target, module);
  if (wasConverted && isRoot && found.length === 0 && first)
    first.block.edit(addMember(first.block.text, first.entry.value, "version", text(wanted)));
}
