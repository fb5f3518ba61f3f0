// Finds the places in which a module requires, configures and constrains the provider that is being upgraded.
// `tfmend fix` uses them to tell whether the module is still on v4, and to raise its version constraint.
//
//   required_providers { cf = { source = "cloudflare/cloudflare", version = "~> 4.0" } }
//   provider "cf" { ... }
//
// Here the requirement is the argument `cf`, the constraint is `~> 4.0`, and the `provider` block uses the local name.
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Expression, type Member, memberOf, stringOf } from "../../hcl/syntax.js";
import { majorOf } from "../../provider/versions.js";
import { isSameProvider, providerType } from "../../state/state.js";

/** An argument of `required_providers`, such as `cloudflare = { source = "cloudflare/cloudflare" }`. */
interface ProviderRequirement {
  /** The `terraform` block that contains it. */
  readonly block: EditableBlock;
  readonly argument: Member;
}

export interface VersionConstraint {
  /** The `terraform` or `provider` block that contains it. */
  readonly block: EditableBlock;
  /** The constraint as it is written, with its position in the block. */
  readonly expression: Expression;
  /** The constraint without quotes, such as `~> 4.0`. */
  readonly constraint: string;
}

export function providerRequirementsIn(target: TargetProvider, module: EditableModule): ProviderRequirement[] {
  return module.blocks("terraform").flatMap((block) =>
    block.syntax.blocks
      .filter(({ type }) => type === "required_providers")
      .flatMap(({ members }) => members)
      .filter((argument) => requiresProvider(argument, target.playbook.pack.source))
      .map((argument) => ({ block, argument })),
  );
}

/** A requirement without a `source` is recognised by its name. */
function requiresProvider({ name, value }: Member, providerSource: string): boolean {
  const source = stringOf(memberOf(value, "source")?.value.text ?? "");
  if (source === undefined) return name === providerType(providerSource);
  return isSameProvider(source.toLowerCase(), providerSource);
}

/** Returns the provider's `provider` blocks, under its usual name or a local name from `required_providers`. */
export function providerBlocksIn(target: TargetProvider, module: EditableModule): EditableBlock[] {
  const isLocalName = (name: string): boolean =>
    name === providerType(target.playbook.pack.source) ||
    providerRequirementsIn(target, module).some(({ argument }) => argument.name === name);
  return module.blocks("provider").filter((block) => isLocalName(block.label(0)));
}

/** Returns the module's constraints on the provider, from `required_providers` and from `provider` blocks. */
export function versionConstraintsIn(target: TargetProvider, module: EditableModule): VersionConstraint[] {
  const inRequirements = providerRequirementsIn(target, module).map(({ block, argument }) => {
    // The older form of a requirement is just the constraint, as in `cloudflare = "~> 4.0"`.
    const expression = argument.value.members ? memberOf(argument.value, "version")?.value : argument.value;
    return readConstraint(target, block, expression);
  });
  const inProviderBlocks = providerBlocksIn(target, module).map((block) =>
    readConstraint(target, block, memberOf(block.syntax, "version")?.value),
  );
  return [...inRequirements, ...inProviderBlocks].filter((constraint) => constraint !== undefined);
}

/** Returns undefined if there is no expression, or if it is not a plain string and not in a Terragrunt template. */
function readConstraint(
  target: TargetProvider,
  block: EditableBlock,
  expression: Expression | undefined,
): VersionConstraint | undefined {
  if (!expression) return undefined;
  // In a Terragrunt `generate` block, the constraint can be `"${local.version}"`, whose value only Terragrunt knows.
  // Such a constraint is taken to require the old provider.
  if (block.file.isTerragruntTemplate === true && expression.text.includes("${")) {
    const oldMajor = majorOf(target.playbook.pack.releases?.lastOldRelease ?? "0");
    return { block, expression, constraint: `~> ${oldMajor}.0` };
  }
  const constraint = stringOf(expression.text);
  return constraint === undefined ? undefined : { block, expression, constraint };
}
