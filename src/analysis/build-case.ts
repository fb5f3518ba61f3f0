// Builds the case of one instance, which is all that the analysis knows of it, for the rules to check. For example,
// under 5.22.0, `cloudflare_record.www` has the destination (new address) `cloudflare_dns_record.www`. The provider is
// asked to move the entry there, and its answer is that it can. So the route, the proposed action, is `move`.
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
  // `configured` is what the .tf files say of the instance, if they were read.
  const { destinations, configured } = chooseDestinations(instance, decision, inputs);
  const [destination] = destinations;
  const newType = destination?.address.type ?? instance.type;
  const typePlaybook = typePlaybookForUpgrade(playbook, instance.type, newType, inputs.target);
  const typeContext: TypeContext = { pack: playbook.pack, typePlaybook, targetSchema: destination?.schema };
  // This is set if the playbook says that the instance has no resource under the target provider, like a split tunnel.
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
  // The playbook says whether such an entry is forgotten or left to the user. A decision in tfmend.yaml overrides that,
  // but only if the destination is a type that the target provider has.
  if (removed && !decision) return caseWithoutDestination(removed.action);
  if (removed && !destination.schema) return caseWithoutDestination("manual");

  const questionFor = (object: StoredObject): StateUpgradeRequest => ({
    object,
    to: destination.address.type,
    // These values must survive. The instance's secrets were found above, and with undefined, a deposed object's are
    // found by the call.
    watch: listValuesToCheck(object, typeContext, object === instance ? secrets : undefined),
    // A state from Terraform 0.12 has only the provider's name, such as `cloudflare`, and not its full address.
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
