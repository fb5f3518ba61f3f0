import type { Answer, Question } from "../provider/provider.js";
import type { Action, ChosenPatch, Destination, InstanceCase } from "../rules/case.js";
import type { Decision } from "../settings/settings.js";
import type { Inputs } from "./analysis.js";
import { findConversion } from "./find-conversion.js";
import { findPatch } from "./find-patch.js";

export interface RouteFacts extends Pick<InstanceCase, "instance" | "typePlaybook" | "secrets"> {
  readonly decision: Decision | undefined;
  readonly question: Question;
  readonly answer: Answer;
  readonly first: Destination;
}

/** The least surgery that gets an instance to its first destination. */
export async function chooseRoute(facts: RouteFacts, inputs: Inputs): Promise<{ route: Action; patch?: ChosenPatch }> {
  const { instance, typePlaybook, secrets, decision, question, answer, first } = facts;
  const { schema } = first;
  if (!schema) return { route: "manual" };
  if (decision?.action === "reimport") return { route: "reimport" };

  const converts = inputs.strategy === "convert" && first.address.type !== instance.type && decision?.action !== "keep";
  const mayMove = !converts && (inputs.strategy === "least" || decision?.action === "move");
  const isAccepted = answer.ok && (converts || mayGoAsItIs(facts, mayMove));
  const lost = isAccepted ? answer.lost : [];
  // A decision to keep or move it accepts whatever the provider loses.
  const isGoodEnough = isAccepted && (lost.length === 0 || decision !== undefined);
  if (isGoodEnough && !converts) return { route: routeAsItIs(facts) };
  if (decision?.action === "keep") return { route: "manual" };

  // An entry that the provider all but accepts is worth more than an import, which brings back only what the API shows.
  const importLoses = secrets.length > 0 || "impossible" in first.import;
  const need = {
    question,
    entry: typePlaybook,
    schema,
    mayMove,
    allowsLastResort: importLoses || isAccepted || converts,
  };
  const conversion = isGoodEnough && !instance.flat ? await findConversion(need, inputs) : undefined;
  const patch = conversion ?? (inputs.emit === "scripts" ? await findPatch(need, inputs) : undefined);
  if (patch) return { route: "patch", patch };

  if (lost.some(({ kind }) => kind === "secret")) return { route: "manual" };
  // A decision to move only names the address. Where the provider has no way there, an import has.
  if (decision && secrets.length > 0) return { route: "manual" };
  return { route: "reimport" };
}

function mayGoAsItIs({ instance, first, decision }: RouteFacts, mayMove: boolean): boolean {
  if (first.address.type === instance.type) return true;
  return mayMove && decision?.action !== "keep";
}

function routeAsItIs({ instance, first, decision }: RouteFacts): Action {
  if (first.address.type !== instance.type) return "move";
  const isSentElsewhere = decision?.action === "move" && first.label !== instance.label;
  return isSentElsewhere ? "move" : "keep";
}
