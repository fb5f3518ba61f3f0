import { attributeNames } from "../rules/advice.js";
import type { InstanceCase } from "../rules/case.js";
import type { Decision } from "../settings/settings.js";
import type { Verdict } from "./analysis.js";

/** One way to settle a manual entry. */
export interface Choice {
  readonly action: Decision["action"];
  readonly title: string;
  readonly consequence: string;
  /** What the user must add for it. */
  readonly needs?: "to" | "id";
  readonly into?: string | undefined;
}

/** The decisions that could settle a manual entry, the least harmful first. */
export function offerChoices({ case: instanceCase, findings }: Verdict, hasLookups: boolean): Choice[] {
  const stoppedBy = new Set(findings.filter(({ blocks }) => blocks).map(({ rule }) => rule));
  // A wrong `moved` block is mended in the configuration, and no decision makes up for it.
  if (stoppedBy.has("conflicting-move")) return [];
  if (stoppedBy.has("retired-product")) return [succeed(instanceCase), forget(instanceCase)];
  const choices = [
    stoppedBy.has("destination-taken") ? elsewhere(instanceCase) : undefined,
    stoppedBy.has("silent-loss") || stoppedBy.has("known-fault") ? asItIs(instanceCase) : undefined,
    stoppedBy.has("no-import") || stoppedBy.has("destination-taken") ? undefined : reimport(instanceCase, hasLookups),
    forget(instanceCase),
  ];
  return choices.filter((choice) => choice !== undefined);
}

function succeed({ typePlaybook }: InstanceCase): Choice {
  const into = typePlaybook.retired?.into;
  return {
    action: "forget",
    into,
    title: `Manage the ${into ?? "resource"} that holds it now`,
    consequence: "Nothing live changes. That resource takes the block's place, and is imported.",
  };
}

function elsewhere({ route }: InstanceCase): Choice {
  return {
    action: route === "reimport" ? "reimport" : "move",
    title: "Give it another address",
    consequence: "Both entries stay managed. The configuration must declare the address that you give.",
    needs: "to",
  };
}

function asItIs({ instance, destinations: [first], answer }: InstanceCase): Choice | undefined {
  if (!first || !answer?.ok) return undefined;
  const lost = attributeNames(answer.lost.map(({ path }) => path));
  const consequence = lost ? `The state loses ${lost}.` : "The fault of this release may then stop every plan.";
  return first.address.type === instance.type
    ? { action: "keep", title: "Keep it as it is", consequence }
    : { action: "move", title: "Move it as it is", consequence };
}

function reimport(instanceCase: InstanceCase, hasLookups: boolean): Choice | undefined {
  const [first] = instanceCase.destinations;
  const consequence = `The live object stays.${losses(instanceCase)}`;
  if (!first?.schema) return { action: "reimport", title: "Import it as another resource", consequence, needs: "to" };
  if ("impossible" in first.import) return undefined;
  return {
    action: "reimport",
    title: "Remove it and import it again",
    consequence,
    ...(!hasLookups && { needs: "id" }),
  };
}

function forget(instanceCase: InstanceCase): Choice {
  return {
    action: "forget",
    title: "Stop managing it",
    consequence: `The live object stays, and Terraform no longer knows it. \`tfmend fix\` takes its block out of the configuration.${losses(instanceCase)}`,
  };
}

function losses({ secrets, instance }: InstanceCase): string {
  const secret = secrets.length ? ` The state loses the secret in ${attributeNames(secrets)}.` : "";
  const deposed = instance.deposed.length ? " Its deposed object stays live, with nothing to track it." : "";
  return secret + deposed;
}
