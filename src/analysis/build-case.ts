import { removalOf } from "../playbook/playbook.js";
import type { StateUpgradeRequest } from "../provider/provider.js";
import type { Action, InstanceCase } from "../rules/case.js";
import type { Instance, StoredObject } from "../state/state.js";
import type { AnalysisInputs } from "./analysis.js";
import { chooseDestinations } from "./choose-destinations.js";
import { chooseRoute } from "./choose-route.js";
import { findDecision } from "./find-decision.js";
import { listValuesToCheck, secretsOf, type TypeContext, typePlaybookForUpgrade } from "./values-to-check.js";

/** The fields of a case that depend on which route is chosen. */
type RouteFields = Pick<InstanceCase, "destinations" | "answer" | "patch" | "route" | "deposedAreReadable">;

/** Gathers the facts about one instance, and finds the smallest change to its entry that the provider accepts. */
export async function buildCase(instance: Instance, inputs: AnalysisInputs): Promise<InstanceCase> {
  const { playbook, provider } = inputs;
  const decision = findDecision(inputs.decisions, instance.address);
  const { destinations, configured } = chooseDestinations(instance, decision, inputs);
  const [destination] = destinations;
  const newType = destination?.address.type ?? instance.type;
  const typePlaybook = typePlaybookForUpgrade(playbook, instance.type, newType, inputs.target);
  const typeContext: TypeContext = { pack: playbook.pack, typePlaybook, targetSchema: destination?.schema };
  const removed = removalOf(playbook.forType(instance.type), instance.attributes);
  const secrets = secretsOf(instance, typeContext);

  // Every field is listed, because a spread builds the object several times slower. That shows at thousands of
  // instances.
  const toCase = ({ destinations, answer, patch, route, deposedAreReadable }: RouteFields): InstanceCase => ({
    instance,
    typePlaybook,
    removed,
    secrets,
    decision,
    configured,
    destinations,
    answer,
    patch,
    route,
    deposedAreReadable,
  });
  const caseWithoutDestination = (route: Action): InstanceCase =>
    toCase({ destinations: [], answer: undefined, patch: undefined, route, deposedAreReadable: false });

  if (decision?.action === "forget") return caseWithoutDestination("forget");
  if (!destination) return caseWithoutDestination("manual");
  if (removed && !decision) return caseWithoutDestination(removed.action);
  if (removed && !destination.schema) return caseWithoutDestination("manual");

  const questionFor = (object: StoredObject): StateUpgradeRequest => ({
    object,
    to: destination.address.type,
    // The instance's secrets were found above. Those of a deposed object are still to be found.
    watch: listValuesToCheck(object, typeContext, object === instance ? secrets : undefined),
    source: instance.provider.includes("/") ? instance.provider : undefined,
  });
  const question = questionFor(instance);
  const answer = await provider.tryUpgrade(question);

  let deposedAreReadable = true;
  for (const deposedObject of instance.deposed) {
    deposedAreReadable = (await provider.tryUpgrade(questionFor(deposedObject))).ok;
    if (!deposedAreReadable) break;
  }

  const facts = { instance, typePlaybook, secrets, decision, question, answer, destination };
  const { route, patch } = await chooseRoute(facts, inputs);
  return toCase({ destinations, answer, patch, route, deposedAreReadable });
}
