import { expect } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { parseState } from "../../src/state/parse-state.js";
import { parsePlan } from "../../src/terraform-plan/read-plan.js";
import { evidenceFromCatalog } from "../../src/verify/evidence.js";
import { verifyPlan } from "../../src/verify/verify-plan.js";
import { change, planJson } from "./plans.js";
import { stateText } from "./states.js";

const playbook = await loadPlaybook(cloudflare);

/** The verdict on a plan of these changes, by the catalog alone. `more` goes into the plan. */
export function judge(changes, originals = [], { decided = () => undefined, accepted = [], held, ...more } = {}) {
  const plan = parsePlan(Buffer.from(planJson(changes, more)), "plan", false);
  return verifyPlan(plan, {
    original: parseState(stateText(originals)),
    playbook,
    decided,
    accepted,
    held,
    evidence: evidenceFromCatalog(cloudflare, "5.22.0", "this is a test"),
  });
}

export const update = (type, before, after, more) => change(`cloudflare_${type}.a`, ["update"], before, after, more);

export const blocked = (address, words) => ({
  verdict: "blocked",
  changes: expect.arrayContaining([
    expect.objectContaining({ address, level: "blocked", reason: expect.stringContaining(words) }),
  ]),
});
