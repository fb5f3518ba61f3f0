// `verify` advises lines of HCL that keep a live value, as in "To keep it, set `ttl = 1`". Such advice can be wrong:
// the provider may refuse the value, or still not send it. So the provider first validates the lines, and applies the
// update with them against a local server (a dry run). A line that fails is not advised.
import { hasNonZeroValue, isObject, type Json, pathsOverlap, valueAt, withValueAt } from "../../base/json.js";
import type { Change } from "../../terraform-plan/plan.js";
import { toPlannedChange } from "../../type-facts/planned-change.js";
import type { ChangeContext, GetChangeContext } from "../change-context.js";
import { canCorruptEncoders } from "../encoder-fault.js";
import { judgeWrites } from "../rules/dry-run/judge-writes.js";
import { plannedDifferences } from "../values/diff-rules.js";
import { adviceKey, type LiveValue, type RefusedAdvice } from "../verification.js";
import { type DryRunContext, withProviderPool } from "./provider-pool.js";
import type { ProviderProcess } from "./provider-process.js";

interface AdviceLine {
  /** The live value that the line sets. A value of null is the advice to leave the attribute out. */
  readonly remedy: LiveValue;
  /** The name of the reported change that the line should prevent, such as `ttl`. */
  readonly ends: string;
}

/** All lines of advice for one update. */
export interface UpdateAdvice {
  readonly change: Change;
  readonly lines: readonly AdviceLine[];
}

interface AdviceContext {
  readonly provider: ProviderProcess;
  readonly contextOf: GetChangeContext;
  /** Records that a line must not be advised, with the sentence to show in its place. */
  readonly refuse: (line: AdviceLine, why: string) => void;
}

/** Tries the advice for each update on the provider, and returns the lines that failed. */
export async function tryAdvice(
  advice: readonly UpdateAdvice[],
  contextOf: GetChangeContext,
  dryRunContext: DryRunContext,
): Promise<RefusedAdvice> {
  const refused = new Map<string, string>();
  await withProviderPool(dryRunContext, (pool) =>
    pool.runJobs(advice, (updateAdvice, provider) => {
      const refuse = ({ remedy }: AdviceLine, why: string): void => {
        refused.set(adviceKey(updateAdvice.change.label, remedy.path), why);
      };
      return tryUpdateAdvice(updateAdvice, { provider, contextOf, refuse });
    }),
  );
  return refused;
}

async function tryUpdateAdvice({ change, lines }: UpdateAdvice, context: AdviceContext): Promise<void> {
  const { provider, contextOf, refuse } = context;
  const validLines = await keepValidLines(change, lines, context);
  if (validLines.length === 0) return;
  const advisedChange = withAdvice(change, validLines);
  const advisedContext = contextOf(advisedChange);

  // The advice to leave an attribute out fails if the provider then plans a value of its own for it.
  const leaveOutLines = validLines.filter(({ remedy }) => remedy.value === null);
  const planned = leaveOutLines.length > 0 ? await provider.plan(advisedChange) : undefined;
  for (const line of leaveOutLines) {
    if (hasNonZeroValue(valueAt(planned, line.remedy.path)))
      refuse(line, "The provider fills that in where the configuration leaves it out.");
  }

  if (isUpdateAvoidable(advisedContext)) return;
  const dryRun = await provider.dryRun(advisedChange);
  // Because of a bug in the provider, some updates make the later requests of the same process lose values.
  if (canCorruptEncoders(change, advisedContext.facts.playbook)) provider.restart();
  // The empty list says that no difference is excused by the Terraform plan, so every change that remains is reported.
  const { assessments } = judgeWrites(dryRun.writes, advisedContext, []);
  const stillBlocked = assessments.filter(({ level }) => level === "blocked").map((assessment) => assessment.change);
  for (const line of validLines) {
    if (stillBlocked.includes(line.ends))
      refuse(line, "With the live value in the configuration, the provider's request would still change it.");
  }
}

/**
 * Returns whether only spellings of "not set" still differ, such as `""` and null. `fix` writes those too, so Terraform
 * will plan no update, and there is no request to try.
 */
function isUpdateAvoidable(context: ChangeContext): boolean {
  return plannedDifferences(context).every(({ kind }) => kind === "unknown" || kind === "empty");
}

/**
 * Returns all the lines if the provider accepts them together. Otherwise it adds them one by one, keeps each line that
 * is valid together with those before it, and refuses the others.
 */
async function keepValidLines(
  change: Change,
  lines: readonly AdviceLine[],
  { provider, contextOf, refuse }: AdviceContext,
): Promise<readonly AdviceLine[]> {
  const errorsWith = (triedLines: readonly AdviceLine[]): Promise<string[]> => {
    const { facts, plan } = contextOf(withAdvice(change, triedLines));
    const advisedNames = triedLines.map(({ remedy }) => remedy.path[0]);
    const isInConfiguration = (name: string): boolean =>
      advisedNames.includes(name) || plan.sourceOf(change, name).kind !== "unset";
    const blockArguments = Object.entries(toPlannedChange(facts).config).filter(([name]) => isInConfiguration(name));
    return provider.validate(change.address.type, Object.fromEntries(blockArguments));
  };
  // The arguments come from the Terraform plan, which also has nested values that the provider filled in. A
  // configuration may not be allowed to set those, so the errors that appear without any advice do not count.
  const errorsWithoutAdvice = await errorsWith([]);
  const areValid = async (triedLines: readonly AdviceLine[]): Promise<boolean> =>
    (await errorsWith(triedLines)).every((error) => errorsWithoutAdvice.includes(error));
  if (await areValid(lines)) return lines;

  const validLines: AdviceLine[] = [];
  for (const line of lines) {
    if (await areValid([...validLines, line])) validLines.push(line);
    else if (await areValid([line]))
      refuse(line, "The provider refuses its live value beside the other line. Write that one, and verify again.");
    else refuse(line, "The provider refuses its live value in a configuration.");
  }
  return validLines;
}

/** Returns the update as it would be planned with these lines in the configuration. */
function withAdvice(change: Change, lines: readonly AdviceLine[]): Change {
  // The deepest paths come first, so that a list is replaced only after the values inside it.
  const liveValues = lines.map(({ remedy }) => remedy).sort((a, b) => b.path.length - a.path.length);
  let after: Json = change.after;
  for (const { path, value } of liveValues) after = withValueAt(after, path, value);
  const unknown = change.unknown.filter(
    (unknownPath) => !liveValues.some(({ path }) => pathsOverlap(path, unknownPath)),
  );
  return { ...change, after: isObject(after) ? after : {}, unknown };
}
