// Tells whether a module is still written for the old provider, and raises its version constraints.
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
  const { releases } = target.playbook.pack;
  if (!releases) return false;

  // Another converter may have left the constraint alone. A type that is new in the target shows that it has run.
  const types = module.blocks("resource").map((block) => block.label(0));
  if (types.some((type) => target.schemaOf(type) && !releases.oldProviderHasType(type))) return false;

  const allowsOld = ({ constraint }: VersionConstraint): boolean => allowsRelease(constraint, releases.lastOldRelease);
  const allowsNewest = ({ constraint }: VersionConstraint): boolean => allowsRelease(constraint, releases.newest);

  // A child module can be old although its root module is converted, as a new copy of a remote module is.
  const moduleConstraints = versionConstraintsIn(target, module);
  const requiresOld = moduleConstraints.some((constraint) => !allowsNewest(constraint) && allowsOld(constraint));
  if (requiresOld && module !== configuration.root) return true;

  const constraints = [...moduleConstraints, ...versionConstraintsIn(target, configuration.root)];
  // Both `4.40.0` and `5.8.4` rule out the newest release, so their major versions decide.
  if (!constraints.every(allowsNewest))
    return constraints.every(({ constraint }) => lowestAllowedMajor(constraint) <= majorOf(releases.lastOldRelease));
  if (!constraints.every(allowsOld)) return false;

  // The constraints allow both providers, as `>= 4.0` does, or there are none.
  if (lockedVersion !== undefined) return !isTargetRelease(lockedVersion, releases);
  return types.some((type) => target.isMissingType(type));
}

/**
 * Pins the root module to the one release that the repair is made for. A child module also allows later releases of the
 * same major version. `wasConverted` says whether this run has converted the module from the old provider.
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

  // `>= 4.0` allows the target already. It is raised only in a converted module, which no longer works with v4.
  const needsRaising = ({ constraint }: VersionConstraint): boolean =>
    lowestAllowedMajor(constraint) < major(version) && (wasConverted || !allowsRelease(constraint, version));
  const constraints = versionConstraintsIn(target, module);
  for (const [block, constraintsOfBlock] of groupBy(constraints.filter(needsRaising), (constraint) => constraint.block))
    block.edit(constraintsOfBlock.map(({ expression }) => replaceSpan(expression, newConstraint)));

  const [requirement] = providerRequirementsIn(target, module);
  if (wasConverted && isRoot && constraints.length === 0 && requirement) {
    const { block, argument } = requirement;
    block.edit(addMember(block.text, argument.value, "version", textTerm(newConstraint)));
  }
}
