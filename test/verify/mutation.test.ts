import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { groupBy } from "../../src/base/group-by.js";
import { isWithinPatterns, leafValues, patternOf, valueAt } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { openProbe } from "../../src/provider/open-probe.js";
import { findShapeProblems } from "../../src/provider/shape.js";
import { findBlocksToDecide, holdsToTry } from "../../src/questions/about-changes.js";
import { acceptChoice } from "../../src/questions/choices.js";
import { parseState } from "../../src/state/parse-state.js";
import { parsePlanJson } from "../../src/terraform-plan/parse/parse-plan-json.js";
import { toPlannedChange } from "../../src/type-facts/planned-change.js";
import { TypeFacts } from "../../src/type-facts/type-facts.js";
import { evidenceFromCatalog } from "../../src/verify/evidence.js";
import { matchOriginals } from "../../src/verify/match-originals.js";
import { verifyPlan } from "../../src/verify/verify-plan.js";
import { fixture } from "../support/files.js";
import { describeWithRealProvider, REAL_PROVIDER } from "../support/terraform.js";
import { mutantsOf, withValue } from "./mutants.js";

// The real provider's plan for the repaired test environment, cut down to one instance of each resource.
const safe = JSON.parse(readFileSync(fixture("estate/test.plan.json"), "utf8"));
const state = parseState(readFileSync(fixture("estate/test.tfstate")));
const safePlan = parsePlanJson(safe, "the plan");
const playbook = await loadPlaybook(cloudflare);
const cutAway = matchOriginals(state.instances, safePlan, playbook).flatMap(({ instance, change }) =>
  change ? [] : [instance],
);
const original = { ...state, instances: state.instances.filter((instance) => !cutAway.includes(instance)) };

const { types } = cloudflare.releases.catalog("5.22.0");
const grounds = {
  original,
  playbook,
  decided: () => undefined,
  accepted: [],
  evidence: evidenceFromCatalog(cloudflare, "5.22.0", "this is a test"),
};

const FOR_PEOPLE = /(?:^|\.)(?:description|comment|notes)$/;

function judgeWith(
  resource,
  { before = resource.change.before, after, unknown, pattern, action = "update" },
  answers = {},
) {
  const change = { ...resource.change, actions: [action], before, after, after_unknown: unknown };
  const [mutated] = parsePlanJson({ ...safe, resource_changes: [{ ...resource, change }] }, "the plan").changes;
  // The others stay in the plan for their IDs and names, and are not judged again.
  const changes = safePlan.changes.map((other) =>
    other.label === mutated.label ? mutated : { ...other, action: "no-op" },
  );
  const { changes: judged } = verifyPlan({ ...safePlan, changes }, { ...grounds, ...answers });
  const { level = "harmless", details = [] } = judged.find(({ address }) => address === mutated.label) ?? {};
  const detail = details.find(({ change: name }) => `${name}.`.startsWith(`${pattern}.`));
  return { level, details, mutated, reason: detail?.reason ?? "- compared with the original state." };
}

const mutants = safePlan.changes.flatMap(({ address: { type } }, index) => {
  const resource = safe.resource_changes[index];
  const forth = mutantsOf(resource.change, types[type]);
  const { after, after_unknown: unknown, before } = resource.change;
  const back = forth
    .filter(({ how, pattern }) => how === "fill" && !types[type].optionalComputed.includes(pattern))
    .map((filled) => ({
      ...filled,
      how: "unfill",
      before: withValue(before, filled.path, valueAt(filled.after, filled.path)),
      after,
      unknown,
    }));
  return [...forth, ...back].map((mutant) => ({ ...mutant, type, resource, ...judgeWith(resource, mutant) }));
});

const passing = mutants.filter(({ level }) => level !== "blocked");
const named = (list) => [...new Set(list.map(({ type, pattern }) => `${type.replace("cloudflare_", "")}.${pattern}`))];

test("the safe plan has nothing blocked and nothing to review", () => {
  expect(verifyPlan(safePlan, grounds).changes.filter(({ level }) => level !== "harmless")).toEqual([]);
});

test("every type of the estate has mutants, and these are their levels", () => {
  const levels = Object.fromEntries(
    [...groupBy(mutants, ({ level }) => level)].map(([level, group]) => [level, group.length]),
  );
  expect({ types: new Set(mutants.map(({ type }) => type)).size, ...levels }).toMatchInlineSnapshot(`
    {
      "blocked": 2324,
      "harmless": 522,
      "review": 69,
      "types": 64,
    }
  `);
});

test("no changed or emptied value passes, but for text that is only for people", () => {
  const altered = passing.filter(({ how }) => how === "change" || how === "empty");
  expect(altered.filter(({ pattern, level }) => !(FOR_PEOPLE.test(pattern) && level === "review"))).toEqual([]);
});

test("another order passes only where order means nothing", () => {
  expect(named(passing.filter(({ how }) => how === "reorder"))).toEqual([
    "load_balancer_pool.origins",
    "ruleset.rules.ratelimit.characteristics",
    "zero_trust_device_custom_profile.exclude",
    "zero_trust_list.items",
  ]);
});

// Each line of the file is a claim about the API. Read a new one against its reference before you accept it.
test("a dropped value passes only where it is on the list of those that the API keeps or fills in again", async () => {
  const dropped = passing.filter(({ how, pattern }) => how === "drop" && !FOR_PEOPLE.test(pattern));
  const lines = dropped.map((mutant) => `${named([mutant])[0]} ${mutant.reason.replace(/^\S+ /, "")}\n`);
  await expect([...new Set(lines)].sort().join("")).toMatchFileSnapshot("safe-to-drop.txt");
});

// So is each line of this one: that a source calls the empty value the same as none, or that v4 made it up.
test("an empty value equals none only where it is on the list of those with evidence", async () => {
  const lines = named(passing.filter(({ how, pattern }) => /fill$/.test(how) && !FOR_PEOPLE.test(pattern)));
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("empty-is-unset.txt");
});

/** The planned values once every line of a verdict's advice is in the configuration. */
function advised({ resource, details, after, unknown, before }) {
  const remedies = details.flatMap(({ level, remedy }) => (level !== "harmless" && remedy ? [remedy] : []));
  const inOrder = remedies.toSorted((a, b) => b.path.length - a.path.length);
  return {
    resource,
    before,
    remedies,
    after: inOrder.reduce((values, { path, value }) => withValue(values, path, value), after),
    unknown: inOrder.reduce((values, { path }) => withValue(values, path, false), unknown),
  };
}

// No advice holds a secret, so a mutant that drops one is not mended by advice alone.
const isAdvised = ({ level, remedy }) => level !== "blocked" || remedy !== undefined;
const withAdvice = mutants.filter(({ level, details }) => level === "blocked" && details.every(isAdvised));

test("each piece of advice fits the schema, and ends the block", () => {
  const faults = withAdvice.flatMap((mutant) => {
    const mended = advised(mutant);
    const { mismatches, unsupported } = findShapeProblems(mended.after, types[mutant.type].attributes);
    const isValid = unsupported.length === 0 && mismatches.every(({ path }) => /^(value|flags)$/.test(path.at(-1)));
    const { level } = judgeWith(mutant.resource, { ...mended, pattern: mutant.pattern });
    return isValid && level !== "blocked" ? [] : [`${mutant.how} ${named([mutant])[0]}`];
  });
  expect([new Set(withAdvice.map(({ type }) => type)).size > 55, faults]).toEqual([true, []]);
});

/** The plan once Terraform has put the live values back at each entry of `ignore_changes`. */
function ignoring({ resource, before = resource.change.before, after, unknown }, entries) {
  const paths = entries.map((entry) => [...entry.matchAll(/\["(.*?)"\]|\w+/g)].map(([name, key]) => key ?? name));
  return {
    before,
    after: paths.reduce((values, path) => withValue(values, path, valueAt(before, path) ?? null), after),
    unknown: paths.reduce((values, path) => withValue(values, path, false), unknown),
  };
}

function hasNoKnownDifference({ before, after, unknown }, { readOnly }) {
  const isKnown = (path) => !path.some((_, at) => valueAt(unknown, path.slice(0, at + 1)) === true);
  const isSetting = (path) => isKnown(path) && !isWithinPatterns(patternOf(path), readOnly);
  const differs = ({ path }) => isSetting(path) && valueAt(before, path) !== valueAt(after, path);
  return ![...leafValues(before), ...leafValues(after)].some(differs);
}

test("every blocked change has a hold that leaves each live value as it is, or an acceptance that ends the block", () => {
  const ways = mutants
    .filter(({ level }) => level === "blocked")
    .map((mutant) => {
      const { resource, mutated, details, type } = mutant;
      const [block] = findBlocksToDecide({ changes: [{ address: mutated.label, details }] });
      const [hold] = holdsToTry(block, () => new TypeFacts(playbook, types[type], mutated));
      const held = hold && ignoring(mutant, hold.ignore);
      const isUnwritten = held && hasNoKnownDifference(held, types[type]);
      const holds =
        isUnwritten &&
        judgeWith(resource, { ...held, after: held.before, unknown: {}, action: "no-op" }, { held: [hold] }).level !==
          "blocked";
      const { accept } = acceptChoice(block.changes).additions;
      const accepts = judgeWith(resource, mutant, { accepted: accept }).level !== "blocked";
      return [holds && "hold", accepts && "accept"].filter(Boolean).join(" or ");
    });
  expect(Object.fromEntries([...groupBy(ways, (way) => way)].map(([way, group]) => [way, group.length])))
    .toMatchInlineSnapshot(`
    {
      "hold or accept": 2324,
    }
  `);
  expect(ways).not.toContain("");
});

describeWithRealProvider("advice on the real provider", () => {
  test("each line, written into its block, validates", async () => {
    const configOf = ({ type, resource }, after) =>
      toPlannedChange(
        new TypeFacts(playbook, types[type], {
          address: { type },
          action: "update",
          before: resource.change.before,
          after,
          unknown: [],
          sensitive: [],
        }),
      ).config;
    const provider = await openProbe(REAL_PROVIDER, "5.22.0", cloudflare);
    onTestFinished(() => provider.close());
    const faults = [];
    for (const mutant of withAdvice) {
      // A plan also holds what the provider fills in, which a configuration may not always say.
      const known = [...(await provider.validate(mutant.type, configOf(mutant, mutant.resource.change.after)))];
      // A mutant that makes up a live value, such as `polish = ""`, may describe an object that cannot exist.
      if (mutant.before) known.push(...(await provider.validate(mutant.type, configOf(mutant, mutant.before))));
      const errors = await provider.validate(mutant.type, configOf(mutant, advised(mutant).after));
      faults.push(
        ...errors
          .filter((error) => !known.includes(error))
          .map((error) => `${mutant.how} ${named([mutant])[0]}: ${error}`),
      );
    }
    expect(faults).toEqual([]);
  });
});
