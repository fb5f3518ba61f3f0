import { trySamples } from "./try-samples.js";

const MOST_ROUNDS = 4;

/** Equal for two faults of one kind. */
export function kindOf({ kind, field, text }) {
  return kind === "error" ? text.replace(/"[^"]*"|\bs\d+x\w*|\d+/g, "…").slice(0, 160) : field;
}

/**
 * Makes each failing sample as small as it can be with the same kind of fault. `failures` are `{ result, kind }`. A round
 * tries every single step, and then takes together as many of the good ones as still fail.
 */
export async function shrink(failures, options) {
  let current = failures;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const steps = current.map(({ result }) => stepsFor(result.sample));
    const singly = await failing(
      current,
      steps.map((own) => own.map((step) => [step])),
      options,
    );
    const good = singly.map((tried) => tried.flatMap(({ steps: own }) => own));
    if (good.every((own) => own.length === 0)) break;
    const together = await failing(
      current,
      good.map((own) => own.map((_, at) => own.slice(0, at + 1))),
      options,
    );
    current = current.map((failure, at) => ({ ...failure, result: together[at].at(-1)?.result ?? failure.result }));
  }
  return current;
}

/** For each failure, those of its lists of steps after which it still fails. */
async function failing(failures, lists, options) {
  const candidates = failures.flatMap(({ result, kind }, at) =>
    lists[at].map((steps) => ({ at, kind, steps, sample: afterSteps(result.sample, steps) })),
  );
  const results = await trySamples(
    candidates.map(({ sample }) => sample),
    options,
  );
  const still = candidates
    .map((candidate, index) => ({ ...candidate, result: results[index] }))
    .filter(({ kind, result }) => result.faults?.some((fault) => kindOf(fault) === kind));
  return failures.map((_, index) => still.filter(({ at }) => at === index));
}

/** A step is the names that lead to a part, and what to set there. Without `set`, the part goes. */
function stepsFor(sample) {
  const own = [
    sample.repetition !== "single" && { repetition: "single" },
    sample.isInModule && { isInModule: false },
    sample.parent?.isInModule && { parent: { ...sample.parent, isInModule: false } },
  ];
  return [...stepsInside(sample.body, []), ...own.filter(Boolean).map((set) => ({ path: [], set }))];
}

function stepsInside(body, outer) {
  return body.flatMap((part) => {
    const path = [...outer, part.name];
    const simpler = part.body
      ? [part.count > 1 && { count: 1 }, part.form !== "static" && part.count > 0 && { form: "static" }]
      : [part.form !== "literal" && !part.isDistinct && { form: "literal" }];
    return [
      ...(part.isNeeded ? [] : [{ path }]),
      ...simpler.filter(Boolean).map((set) => ({ path, set })),
      ...stepsInside(part.body ?? [], path),
    ];
  });
}

function afterSteps(sample, steps) {
  const copy = structuredClone(sample);
  for (const { path, set } of steps) {
    const partAt = (names) => names.reduce((holder, name) => holder?.body.find((part) => part.name === name), copy);
    const [part, holder] = [partAt(path), partAt(path.slice(0, -1))];
    if (part && set) Object.assign(part, set);
    else if (part) holder.body = holder.body.filter((other) => other !== part);
  }
  return copy;
}
