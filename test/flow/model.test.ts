import fc from "fast-check";
import { expect, test } from "vitest";
import { contentHash } from "../../src/state/compare-states.js";
import { parseState } from "../../src/state/parse-state.js";
import { writeFiles } from "../support/files.js";
import { describeWithTerraform } from "../support/terraform.js";
import { driver } from "./driver.js";

const SEEDS = (process.env.TFMEND_TEST_SEEDS ?? "1,2").split(",").map(Number);
const LENGTH = 9;
/** The way through, to which each sequence adds its detours. */
const ORDER = ["pull", "plan", "approve", "run", "verify", "push"];

const command = (line) => (me) => me.take(line);
const EVENTS = {
  ...Object.fromEntries([...ORDER, "reset", "rollback"].map((name) => [name, command(name)])),
  edit: (me, at) => writeFiles(me.folder, { "later.tf": `locals {\n  edit = ${at}\n}\n` }),
  "colleague's write": (me, _, model) => {
    me.backend.writeAsColleague();
    model.old = me.backend.text;
  },
  "kill before the write": (me) => me.killPush("before"),
  "kill after the write": (me) => me.killPush("after"),
  "kill during a run": (me) => me.killAtApi("run"),
};

/** `upgrade` shows the findings and the edits before each plan, and the preflight before a first pull. */
const STARTS_AT = { plan: "analyse", fix: "analyse" };

const hashOf = (text) => contentHash(parseState(text));

describeWithTerraform("the flow, under random commands, edits, colleagues' writes and kills", () => {
  test.each(SEEDS)("seed %i", { timeout: 900_000 }, async (seed) => {
    const me = await driver();
    const model = { old: me.backend.text, pulled: me.backend.text, copies: new Set() };
    const names = fc.sample(fc.constantFrom(...Object.keys(EVENTS)), { seed, numRuns: LENGTH });
    // Most of what can go wrong lies around the push.
    await me.ok(...ORDER.slice(0, -1));

    for (const [at, name] of names.entries()) {
      const context = `after ${names.slice(0, at + 1).join(", ")}`;
      rememberCopy(me, model);
      await EVENTS[name](me, at, model);
      expectWholeState(me, model, context);
      await expectAgreement(me, context);
      await expectProgress(me, context);
      rememberCopy(me, model);
      expectWholeState(me, model, context);
    }
  });
});

function rememberCopy(me, model) {
  try {
    const { round } = JSON.parse(me.read("workspace.json"));
    model.pulled = me.read("pulled.tfstate");
    if (round.journal?.finished) model.copies.add(hashOf(me.read("working.tfstate")));
  } catch {
    // There is no round, or `reset` has deleted its copy.
  }
}

/** A rollback writes the pulled state back. */
function expectWholeState(me, { old, pulled, copies }, context) {
  expect([hashOf(old), hashOf(pulled), ...copies], context).toContain(hashOf(me.backend.text));
}

/** `upgrade` looks at the backend first, and is stopped once it has said where it goes on from. */
async function expectAgreement(me, context) {
  if (["pushed", "done"].includes((await me.status()).stage)) return;
  const child = me.cli("upgrade", { detached: true });
  const { stdout } = await stopAtFirstStep(child);
  const { stage, next } = await me.status();
  const step = /tfmend (\w+)/.exec(next)[1];
  const isFirstPull = stage === "not pulled" || stage === "rolled back";
  expect(/\[\d\/9\]\s+(\w+)/.exec(stdout)?.[1], context).toBe(isFirstPull ? "doctor" : (STARTS_AT[step] ?? step));
}

function stopAtFirstStep(child) {
  let seen = "";
  const watch = (chunk) => {
    seen += chunk;
    if (!/\[\d\/9\]/.test(seen)) return;
    child.stdout.off("data", watch);
    process.kill(-child.pid, "SIGKILL");
  };
  child.stdout.on("data", watch);
  return child;
}

/** After the push the next step is the user's own apply, which this leaves out so that a rollback stays possible. */
async function expectProgress(me, context) {
  const before = await me.status();
  if (["pushed", "done"].includes(before.stage)) return;
  const result = await me.take(before.next.replace("tfmend ", ""));
  expect(result.exitCode, `${context}: ${before.next}\n${result.all}`).toBe(0);
  const after = await me.status();
  expect([after.stage, after.next], context).not.toEqual([before.stage, before.next]);
}
