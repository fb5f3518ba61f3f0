import { removalOf } from "../playbook/playbook.js";
import type { Question } from "../provider/provider.js";
import type { Action, InstanceCase } from "../rules/case.js";
import type { Instance, StoredObject } from "../state/state.js";
import type { Inputs } from "./analysis.js";
import { chooseDestinations } from "./choose-destinations.js";
import { chooseRoute } from "./choose-route.js";
import { findDecision } from "./find-decision.js";
import { attributeKnowledge, secretsOf, watchList } from "./watch.js";

type Outcome = Pick<InstanceCase, "destinations" | "answer" | "patch" | "route" | "deposedAreReadable">;

/** Gathers the facts about one instance, and finds the least surgery that the provider accepts. */
export async function buildCase(instance: Instance, inputs: Inputs): Promise<InstanceCase> {
  const { playbook, provider } = inputs;
  const decision = findDecision(inputs.decisions, instance.address);
  const { destinations, configured } = chooseDestinations(instance, decision, inputs);
  const [first] = destinations;
  const typePlaybook = attributeKnowledge(playbook, instance.type, first?.address.type ?? instance.type, inputs.target);
  const knowledge = { pack: playbook.pack, entry: typePlaybook, target: first?.schema };
  const removed = removalOf(playbook.forType(instance.type), instance.attributes);
  const secrets = secretsOf(instance, knowledge);
  // With a spread, an object is built several times slower, which shows at thousands of instances.
  const toCase = ({ destinations, answer, patch, route, deposedAreReadable }: Outcome): InstanceCase => ({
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
  const goingNowhere = (route: Action): InstanceCase =>
    toCase({ destinations: [], answer: undefined, patch: undefined, route, deposedAreReadable: false });

  if (decision?.action === "forget") return goingNowhere("forget");
  if (!first) return goingNowhere("manual");
  if (removed && !decision) return goingNowhere(removed.action);
  if (removed && !first.schema) return goingNowhere("manual");

  const questionFor = (object: StoredObject): Question => ({
    object,
    to: first.address.type,
    watch: watchList(object, knowledge, object === instance ? secrets : undefined),
    source: instance.provider.includes("/") ? instance.provider : undefined,
  });
  const question = questionFor(instance);
  const answer = await provider.ask(question);
  let deposedAreReadable = true;
  for (const object of instance.deposed) deposedAreReadable &&= (await provider.ask(questionFor(object))).ok;
  const { route, patch } = await chooseRoute(
    { instance, typePlaybook, secrets, decision, question, answer, first },
    inputs,
  );
  return toCase({ destinations, answer, patch, route, deposedAreReadable });
}
