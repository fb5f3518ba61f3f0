import { expect } from "vitest";
import { openInputs } from "../../src/analysis/open-inputs.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { planFix } from "../../src/fix/plan-fix.js";
import { renderTodos } from "../../src/fix/todos.js";
import { parseState } from "../../src/state/parse-state.js";
import { parsePlan } from "../../src/terraform-plan/read-plan.js";
import { filesIn, scratch } from "./files.js";
import { planJson } from "./plans.js";
import { like, stateText } from "./states.js";

export const APP = "cloudflare_zero_trust_access_application";
export const PROFILE = "cloudflare_zero_trust_device_custom_profile";
export const RULE = "cloudflare_zero_trust_gateway_policy";
export const TUNNEL = "cloudflare_zero_trust_tunnel_cloudflared";

export const id = (number) => String(number).padStart(32, "a");

export const app = (address, number, attributes = {}) =>
  like("cloudflare_access_application.admin", { id: id(number), policies: [], ...attributes }, { address });

export const policy = (address, appNumber, attributes = {}, fields = {}) =>
  like(
    "cloudflare_access_policy.example",
    { id: `${address} ID`, application_id: id(appNumber), ...attributes },
    { address, ...fields },
  );

export const rule = (address, attributes = {}) =>
  like("cloudflare_teams_rule.malware", { id: `${address} ID`, ...attributes }, { address });

/** Lines of HCL as one block. */
export const block = (header, ...lines) => `${header} {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;

export const resource = (type, name, ...lines) => block(`resource "${type}" "${name}"`, ...lines);

/**
 * Writes the fix for some files, and checks that a second run finds nothing more. `states` is a state's entries, or
 * such entries for each environment. `plan` holds the changes of the first one, and `from` the files before the
 * conversion. `leavesOnce` says that what is left to the user no longer shows in the converted text.
 */
export async function runFix(
  files,
  states,
  {
    plan,
    from,
    strategy,
    isPartial,
    leavesOnce = false,
    accepted = [],
    decisions = {},
    answers,
    released,
    root = scratch(files),
  } = {},
) {
  const settings = { decisions: {} };
  const { inputs } = await openInputs({
    pack: cloudflare,
    root,
    settings,
    probe: false,
    readsConfiguration: false,
    strategy,
  });
  const subjects = Object.entries(Array.isArray(states) ? { default: states } : states).map(([name, entries], at) => ({
    name,
    state: parseState(stateText(entries)),
    plan: plan && at === 0 ? parsePlan(Buffer.from(planJson(plan)), "plan", false) : undefined,
    decisions,
    accepted,
    answers,
  }));
  const request = {
    root,
    from: from && scratch(from),
    inputs,
    environments: subjects,
    areSomeEnvironmentsMissing: isPartial,
    removedHolds: released,
  };
  const fix = await planFix(request);
  await fix.write();
  const again = await planFix(request);
  expect(again.diff).toBe("");
  expect(again.todos.map(({ place }) => place)).toEqual(
    leavesOnce ? [] : fix.todos.map(({ placeAfter }) => placeAfter),
  );
  const written = filesIn(root);
  const words = (name = "main.tf") => written[name].replace(/\s+/g, " ");
  return { ...fix, root, written, main: written["main.tf"], words, left: renderTodos(fix.todos, false) };
}
