// Tells `tfmend fix` whether a module is still written for the old provider (v4), and raises the module's version
// constraints to the target release. For the target 5.22.0:
//
//   version = "~> 4.0"
//   ->
//   version = "5.22.0"    in the root module
//   version = "~> 5.22"   in a child module
import major from "semver/functions/major.js";
import minor from "semver/functions/minor.js";
import { groupBy } from "../../base/group-by.js";
import { addMember } from "../../editable/edit-block.js";
import { EditableModule } from "../../editable/editable-module.js";
import { replaceSpan } from "../../editable/edits.js";
import { textTerm } from "../../editable/term.js";
import { isTargetRelease, majorOf, UNKNOWN_RELEASE } from "../../provider/versions.js";
import { quoteHcl } from "../../state/hcl-string.js";
import type { ConvertContext } from "../context.js";
import { providerRequirementsIn, type VersionConstraint, versionConstraintsIn } from "./provider-requirements.js";
import { allowsRelease, lowestAllowedMajor } from "./version-constraint.js";

type Context = Pick<ConvertContext, "configuration" | "target">;

/** Whether a module is still written for the old provider. `lockedVersion` is the release in the lock file. */
export function isWrittenForOldProvider(
  { configuration, target }: Context,
  module: EditableModule,
  lockedVersion: string | undefined,
): boolean {
  // `releases` says which releases are old and which are new. It is unknown for a provider that tfmend has no data on.
  const { releases } = target.playbook.pack;
  if (!releases) return false;

  // Another converter may have left the constraint alone. A type that is new in the target shows that it has run.
  const types = module.blocks("resource").map((block) => block.label(0));
  // Another converter may have left the constraint alone. A resource type that only the target provider has shows that
  // the module has been converted anyway.
  if (types.some((type) => target.schemaOf(type) && !releases.oldProviderHasType(type))) return false;

  const allowsOld = ({ constraint }: VersionConstraint): boolean => allowsRelease(constraint, releases.lastOldRelease);
  const allowsNewest = ({ constraint }: VersionConstraint): boolean => allowsRelease(constraint, releases.newest);

  // A child module can be old although its root module is converted, as a new copy of a remote module is. So a child
  // module whose own constraint requires the old provider is old, whatever the root module says.
  const moduleConstraints = versionConstraintsIn(target, module);
  const requiresOld = moduleConstraints.some((constraint) => !allowsNewest(constraint) && allowsOld(constraint));
  if (requiresOld && module !== configuration.root) return true;

  const constraints = [...moduleConstraints, ...versionConstraintsIn(target, configuration.root)];
  // A constraint that rules out the newest release can still be for the new provider: `4.40.0` is old, and `5.8.4` is
  // not. So the lowest major version that the constraints allow decides.
  if (!constraints.every(allowsNewest))
    return constraints.every(({ constraint }) => lowestAllowedMajor(constraint) <= majorOf(releases.lastOldRelease));
  if (!constraints.every(allowsOld)) return false;

  // The constraints allow both providers, as `>= 4.0` does, or there are none. The lock file decides then. Without a
  // lock file, the module is old if it has a resource type that the target provider lacks.
  if (lockedVersion !== undefined) return !isTargetRelease(lockedVersion, releases);
  return types.some((type) => target.isMissingType(type));
}

/**
 * Pins the root module to the target release, because the repair of the state is made for exactly that release. A child
 * module also allows later releases of the same major version. `wasConverted` says whether this run has converted the
 * module from the old provider.
 */
export function raiseVersionConstraints(
  { configuration, target }: Context,
  module: EditableModule,
  wasConverted: boolean,
): void {
  const { version } = target;
  if (version === UNKNOWN_RELEASE) return;
  const isRoot = module === configuration.root;
  const newConstraint = quoteHcl(isRoot ? version : `~> ${major(version)}.${minor(version)}`);

  // `>= 4.0` allows the target release already. Such a constraint is raised only in a converted module, which no longer
  // works with v4.
  const needsRaising = ({ constraint }: VersionConstraint): boolean =>
    lowestAllowedMajor(constraint) < major(version) && (wasConverted || !allowsRelease(constraint, version));
  const constraints = versionConstraintsIn(target, module);
  for (const [block, constraintsOfBlock] of groupBy(constraints.filter(needsRaising), (constraint) => constraint.block))
    block.edit(constraintsOfBlock.map(({ expression }) => replaceSpan(expression, newConstraint)));

  // A converted root module that has no constraint gets one in `required_providers`.
  const [requirement] = providerRequirementsIn(target, module);
  if (wasConverted && isRoot && constraints.length === 0 && requirement) {
    const { block, argument } = requirement;
    block.edit(addMember(block.text, argument.value, "version", textTerm(newConstraint)));
  }
}
