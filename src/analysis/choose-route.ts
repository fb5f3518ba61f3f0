// Chooses an instance's route, which is the action that it gets unless a rule finds that unsafe. Keeping or moving the
// state entry unchanged is tried first, then patching it, then removing it and importing it again. For example, 5.22.0
// accepts a `cloudflare_record` as a `cloudflare_dns_record`, so that route is `move`. It refuses a ruleset from an
// early v4 release until the entry's schema version is changed, so that route is `patch`.
import type { StateUpgradeRequest, StateUpgradeResult } from "../provider/provider.js";
import type { Action, ChosenPatch, Destination, InstanceCase } from "../rules/case.js";
import type { Decision } from "../settings/settings.js";
import type { AnalysisInputs } from "./analysis.js";
import { findConversion } from "./patches/find-conversion.js";
import { findPatch } from "./patches/find-patch.js";
import type { PatchRequest } from "./patches/patch-request.js";

export interface RouteFacts extends Pick<InstanceCase, "instance" | "typePlaybook" | "secrets"> {
  /** The user's choice for the instance in tfmend.yaml, if there is one. */
  readonly decision: Decision | undefined;
  /** What the provider was asked about the unchanged entry. */
  readonly question: StateUpgradeRequest;
  /** Whether the provider accepts the unchanged entry, and which values it loses. */
  readonly answer: StateUpgradeResult;
  /** The instance's own address under the target provider. */
  readonly destination: Destination;
}

/** Returns the smallest action that gets an instance to its destination, with the patch if the action needs one. */
export async function chooseRoute(
  facts: RouteFacts,
  inputs: AnalysisInputs,
): Promise<{ route: Action; patch?: ChosenPatch }> {
  const { instance, typePlaybook, secrets, decision, question, answer, destination } = facts;
  const { schema } = destination;
  // The target provider lacks the type.
  if (!schema) return { route: "manual" };
  if (decision?.action === "reimport") return { route: "reimport" };

  const changesType = destination.address.type !== instance.type;
  const mustKeep = decision?.action === "keep";
  // Under `--strategy convert`, a patch changes the entry's type, and no `moved` block is used.
  const mustConvert = inputs.strategy === "convert" && changesType && !mustKeep;
  // `least`, the default strategy, uses `moved` blocks. Under `reimport`, only a decision to move allows one.
  const mayMove = !mustConvert && (inputs.strategy === "least" || decision?.action === "move");
  const canReachType = !changesType || mustConvert || (mayMove && !mustKeep);

  const isAccepted = answer.ok && canReachType;
  const lostValues = isAccepted ? answer.lost : [];
  // A user who decides to keep or move an entry accepts whatever the provider loses.
  const isGoodEnough = isAccepted && (lostValues.length === 0 || decision !== undefined);
  if (isGoodEnough && !mustConvert) return { route: keepOrMove(facts) };
  if (mustKeep) return { route: "manual" };

  // A last-resort patch rewrites the whole entry, so an import usually comes first. The patch is allowed if an import
  // is impossible or would lose a secret, if the provider accepts the entry and merely loses a value, or under
  // `convert`.
  const importIsInadequate = secrets.length > 0 || "impossible" in destination.import;
  const allowsLastResort = importIsInadequate || isAccepted || mustConvert;
  const request: PatchRequest = { question, typePlaybook, targetSchema: schema, mayMove, allowsLastResort };
  let patch: ChosenPatch | undefined;
  // An entry that is good enough gets here only under `convert`. One in Terraform 0.11's flat format cannot be patched.
  if (isGoodEnough && !instance.flat) patch = await findConversion(request, inputs);
  // With `--emit blocks` there is no script to apply a patch.
  if (!patch && inputs.emit === "scripts") patch = await findPatch(request, inputs);
  if (patch) return { route: "patch", patch };

  // No patch has saved the secret, and an import would lose it too.
  if (lostValues.some(({ kind }) => kind === "secret")) return { route: "manual" };
  // A decision to move only names the new address. If the provider cannot move the entry, it is imported there
  // instead, unless that would lose a secret.
  if (decision && secrets.length > 0) return { route: "manual" };
  return { route: "reimport" };
}

/** Returns the action for an entry that the provider accepts unchanged. */
function keepOrMove({ instance, destination, decision }: RouteFacts): Action {
  if (destination.address.type !== instance.type) return "move";
  const isMovedByDecision = decision?.action === "move" && destination.label !== instance.label;
  return isMovedByDecision ? "move" : "keep";
}
