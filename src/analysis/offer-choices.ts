import { attributeNames } from "../rules/advice.js";
import type { Case } from "../rules/case.js";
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
export function offerChoices({ case: subject, findings }: Verdict, hasLookups: boolean): Choice[] {
  const stoppedBy = new Set(findings.filter(({ blocks }) => blocks).map(({ rule }) => rule));
  // A wrong `moved` block is mended in the configuration, and no decision makes up for it.
  if (stoppedBy.has("conflicting-move")) return [];
  if (stoppedBy.has("retired-product")) return [succeed(subject), forget(subject)];
  const choices = [
    stoppedBy.has("destination-taken") ? elsewhere(subject) : undefined,
    stoppedBy.has("silent-loss") || stoppedBy.has("known-fault") ? asItIs(subject) : undefined,
    stoppedBy.has("no-import") || stoppedBy.has("destination-taken") ? undefined : reimport(subject, hasLookups),
    forget(subject),
  ];
  return choices.filter((choice) => choice !== undefined);
}

function succeed({ entry }: Case): Choice {
  const into = entry.retired?.into;
  return {
    action: "forget",
    into,
    title: `Manage the ${into ?? "resource"} that holds it now`,
    consequence: "Nothing live changes. That resource takes the block's place, and is imported.",
  };
}

function elsewhere({ route }: Case): Choice {
  return {
    action: route === "reimport" ? "reimport" : "move",
    title: "Give it another address",
    consequence: "Both entries stay managed. The configuration must declare the address that you give.",
    needs: "to",
  };
}

function asItIs({ instance, destinations: [first], answer }: Case): Choice | undefined {
  if (!first || !answer?.ok) return undefined;
  const lost = attributeNames(answer.lost.map(({ path }) => path));
  const consequence = lost ? `The state loses ${lost}.` : "The fault of this release may then stop every plan.";
  return first.address.type === instance.type
    ? { action: "keep", title: "Keep it as it is", consequence }
    : { action: "move", title: "Move it as it is", consequence };
}

function reimport(subject: Case, hasLookups: boolean): Choice | undefined {
  const [first] = subject.destinations;
  const consequence = `The live object stays.${losses(subject)}`;
  if (!first?.schema) return { action: "reimport", title: "Import it as another resource", consequence, needs: "to" };
  if ("impossible" in first.import) return undefined;
  return {
    action: "reimport",
    title: "Remove it and import it again",
    consequence,
    ...(!hasLookups && { needs: "id" }),
  };
}

function forget(subject: Case): Choice {
  return {
    action: "forget",
    title: "Stop managing it",
    consequence: `The live object stays, and Terraform no longer knows it. \`tfmend fix\` takes its block out of the configuration.${losses(subject)}`,
  };
}

function losses({ secrets, instance }: Case): string {
  const secret = secrets.length ? ` The state loses the secret in ${attributeNames(secrets)}.` : "";
  const deposed = instance.deposed.length ? " Its deposed object stays live, with nothing to track it." : "";
  return secret + deposed;
}
