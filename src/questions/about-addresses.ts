// A new release of a module may declare its resources under other names or keys, and have no `moved` blocks for them.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../base/group-by.js";
import { atMost, count, listed } from "../base/text/words.js";
import type { PlanFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { rehearse } from "../local-copy/rehearse.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { stepsOf } from "../repair/repair.js";
import type { InstanceCase } from "../rules/case.js";
import { blockOf, formatAddress } from "../state/address.js";
import type { Instance, State } from "../state/state.js";
import { analyseFor } from "../steps/analyse.js";
import { withPlanner } from "../steps/planner.js";
import type { Change } from "../terraform-plan/plan.js";
import { Workspace } from "../workspace/workspace.js";
import { stopManagingChoices } from "./choices.js";
import { type Question, WHY } from "./question.js";
import type { Trying } from "./try-choices.js";

/** An entry of the state, and the address at which the configuration now declares its object. */
interface Pair {
  readonly instance: Instance;
  readonly to: string;
}

/** Questions about the entries that the configuration does not declare. There are none where it declares all. */
export async function questionsAboutAddresses({ workspace, choices, listener }: Trying): Promise<Question[]> {
  const state = await workspace.readPulled();
  if (!state.instances.some(({ address }) => address.module.length > 0)) return [];
  const options = { ...choices, emit: "scripts", rehearse: true } as const;
  const { analysis } = await analyseFor(state, workspace, options, true, listener);
  const undeclared = analysis.verdicts.map((verdict) => verdict.case).filter(isUndeclared);
  if (undeclared.length === 0) return [];

  const pairs = await findPairs(undeclared, state, { workspace, options, listener });
  // One that the new release can read may be meant to go, and `verify` asks about that.
  const unpaired = undeclared
    .filter(({ route }) => route !== "keep")
    .map(({ instance }) => instance)
    .filter((one) => !pairs.some(({ instance }) => instance === one));
  const decisions = Object.fromEntries(
    pairs.map(({ instance, to }) => [instance.label, { action: "move", to } as const]),
  );
  const moving = {
    subject: count(pairs.length, "entry has another address", "entries have other addresses"),
    problems: atMost(
      pairs.map(({ instance, to }) => `${instance.label} is now ${to}.`),
      20,
    ),
    choices: [
      {
        title: "Move them",
        consequence: "Nothing live changes. `tfmend fix` writes the `moved` blocks.",
        entries: { decisions },
        isForEnvironment: true,
      },
    ],
  };
  const decision = { action: "forget", reason: WHY } as const;
  const leaving = [...groupBy(unpaired, ({ address }) => formatAddress(blockOf(address)))].map(
    ([subject, instances]) => ({
      subject,
      problems: [
        `The configuration no longer declares ${listed(
          atMost(
            instances.map(({ label }) => label),
            5,
          ),
        )}, so an apply would destroy that.`,
      ],
      choices: stopManagingChoices(instances).map((choice) => ({
        ...choice,
        entries: { decisions: Object.fromEntries(instances.map(({ label }) => [label, decision])) },
      })),
    }),
  );
  return [...(pairs.length > 0 ? [moving] : []), ...leaving];
}

/** Only inside a module: in the root module, a block that is gone is the user's own doing, and `verify` asks about it. */
function isUndeclared({ configured, destinations: [first], route, instance, decision }: InstanceCase): boolean {
  const isOpen = route !== "forget" && route !== "manual" && !decision && instance.address.module.length > 0;
  return (
    isOpen &&
    first !== undefined &&
    configured?.undeclared.includes(first.label) === true &&
    !configured.declaredAt &&
    !configured.removedBy
  );
}

/** Plans a scratch copy without the entries. Each object that this plan would create is looked up, and paired by its ID. */
async function findPairs(
  undeclared: readonly InstanceCase[],
  state: State,
  { workspace, options, listener }: { workspace: Workspace; options: PlanFlags; listener: Listener },
): Promise<Pair[]> {
  const { root, settings, pack, environment } = workspace;
  const forgotten = Object.fromEntries(
    undeclared.map(({ instance }) => [instance.label, { action: "forget" } as const]),
  );
  const place = {
    root,
    settings,
    pack,
    environment: { ...environment, decisions: { ...environment.decisions, ...forgotten } },
  };
  const runner = { ...environment.runner, workspace: workspace.progress.pulled.workspace };
  const subject = { state, place, runner, options, listener, readsConfiguration: true };
  return withPlanner(subject, async ({ inputs, build }) => {
    const secrets = hiddenTexts(state.instances, inputs.playbook);
    const plan = await rehearse(workspace, await build(undefined), { secrets, say: listener.say });
    const imports = stepsOf((await build(plan)).repair, "import");
    const open = new Set(plan.changes.filter(({ action }) => action === "create"));
    const pairs: Pair[] = [];
    const pairBy = (fits: (instanceCase: InstanceCase, change: Change) => boolean): void => {
      const waiting = undeclared.filter((one) => !pairs.some(({ instance }) => instance === one.instance));
      for (const one of waiting) {
        const [change, second] = [...open].filter((other) => isAlike(one, other) && fits(one, other));
        const hasRival =
          change && waiting.some((other) => other !== one && isAlike(other, change) && fits(other, change));
        if (!change || second || hasRival) continue;
        pairs.push({ instance: one.instance, to: change.label });
        open.delete(change);
      }
    };
    const idOf = new Map(imports.map(({ address, id }) => [address, id.split("/").at(-1)]));
    pairBy(({ instance }, { label }) => idOf.get(label) === instance.attributes.id);
    // Where no lookup tells, the only entry of a type goes to the only such resource. `verify` compares their values.
    pairBy((_, { label }) => !idOf.has(label));
    return pairs;
  });
}

/** Of the entry's new type, and inside the same call of the root module's. */
function isAlike({ instance, destinations: [first] }: InstanceCase, { address }: Change): boolean {
  return address.type === first?.address.type && isDeepStrictEqual(address.module[0], instance.address.module[0]);
}
