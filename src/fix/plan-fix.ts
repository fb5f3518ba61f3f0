import type { Inputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import type { Instance } from "../state/state.js";
import { isValidHcl } from "../terraform/hcl/tree.js";
import { convertSyntax, followReferences } from "./convert/convert.js";
import { leaveDangling } from "./convert/references/rename-blocks.js";
import { brokenLists, examine, type Subject } from "./examine.js";
import { type Environment, Job } from "./job.js";
import { inlineChildren } from "./keep/inline-children.js";
import { keepPlanned, leaveUnremedied } from "./keep/keep-planned.js";
import { keepStored } from "./keep/keep-stored.js";
import { orderWrites } from "./keep/order-writes.js";
import { spareWrites } from "./keep/spare-writes.js";
import { dropDuplicates, dropImports, dropRemoved } from "./mend/drop-blocks.js";
import { mendMoves } from "./mend/mend-moves.js";
import { readPrevious } from "./mend/previous-configuration.js";
import { reconvert } from "./mend/reconvert.js";
import { restoreLists } from "./mend/restore-lists.js";
import { readSources } from "./source/sources.js";
import { type Checked, checkResult } from "./write/check-result.js";
import { changesOf } from "./write/file-changes.js";
import { noteIgnoredKeys } from "./write/ignored-keys.js";
import { groupNotes, type Note, notesOf, type Todo, todosOf } from "./write/leftovers.js";
import { unifiedDiff } from "./write/unified-diff.js";
import type { Validator } from "./write/validate.js";
import { writeFiles } from "./write/write-files.js";

export interface FixRequest {
  readonly root: string;
  /** The configuration from before the conversion. The default is git's history. */
  readonly from: string | undefined;
  readonly inputs: Inputs;
  readonly subjects: readonly Subject[];
  /** Whether there are more environments, whose states are not at hand. */
  readonly isPartial?: boolean;
  /** Without one, the result is not validated. */
  readonly validator?: Validator | { readonly lacking: string };
  readonly progress?: Progress | undefined;
}

export interface Fix {
  /** For `patch -p1` in the root module. It is "" where there is nothing to edit. */
  readonly diff: string;
  /** The files that it changes, relative to the root module. */
  readonly files: readonly string[];
  readonly todos: readonly Todo[];
  readonly warnings: readonly string[];
  /** Those of the warnings that are about one block, each with its `FILE:LINE`. */
  readonly notes: readonly Note[];
  readonly checked: Checked;
  /** Changes all of the files, or none. */
  write(): Promise<void>;
}

/** Works out every edit that the configuration still needs. It writes nothing. */
export async function planFix(request: FixRequest): Promise<Fix> {
  const {
    root,
    from,
    inputs,
    subjects,
    isPartial = false,
    validator = { lacking: "no Terraform was run" },
    progress,
  } = request;
  const sources = await readSources(root, brokenLists(inputs));
  const environments: Environment[] = [];
  for (const subject of subjects) environments.push(await examine(subject, sources, inputs, progress));
  const job = new Job(sources, inputs, environments, isPartial);

  await convertSyntax(job);
  await mendConverted(job, from);
  await keepLiveValues(job);
  followReferences(job);
  settleBlocks(job);
  noteIgnoredKeys(job);
  return toFix(job, await checkResult(job, validator));
}

/** What another converter, or a person, has left broken. Their old text is read only for the blocks that this run did not convert. */
async function mendConverted(job: Job, from: string | undefined): Promise<void> {
  const isOpen = ({ address }: Instance): boolean => {
    const module = job.sources.moduleAt(address.module);
    return !module || !job.conversions.of(module, `${address.type}.${address.name}`)?.isWhole;
  };
  const addresses = job.cases.flatMap(({ instance }) => (isOpen(instance) ? [instance.address] : []));
  job.previous = await readPrevious(job.sources, addresses, from);
  reconvert(job);
  restoreLists(job);
}

/** Writes what the states and the plans show to be live, wherever the configuration would change it. */
async function keepLiveValues(job: Job): Promise<void> {
  inlineChildren(job);
  keepStored(job, keepPlanned(job));
  leaveUnremedied(job);
  await spareWrites(job);
  orderWrites(job);
}

/** Brings the `import`, `removed` and `moved` blocks into line with the repair. */
function settleBlocks(job: Job): void {
  dropImports(job);
  dropRemoved(job);
  dropDuplicates(job);
  leaveDangling(job);
  mendMoves(job);
}

function toFix(job: Job, checked: Checked): Fix {
  const changes = changesOf(job);
  const broken = changes.find(({ after }) => !isValidHcl(after));
  if (broken) throw new Error(`The edits of ${broken.name} gave invalid HCL.`);
  const diffs = changes.map((change) => unifiedDiff(change, job.secrets));
  const notes = notesOf(job);
  const warnings = [
    ...job.warnings,
    ...groupNotes(notes),
    ...job.sources.unread.map(({ module, reason }) => `The blocks of ${module} were not read: ${reason}`),
  ];
  if (diffs.some(({ isMasked }) => isMasked))
    warnings.push("A changed line holds a secret, which the diff masks, so `patch` cannot apply it. --write can.");
  if (changes.some(({ name }) => name.startsWith("../")))
    warnings.push("A module lies outside this folder, where `patch` refuses to write. --write does.");
  return {
    diff: diffs.map(({ diff }) => diff).join(""),
    files: changes.map(({ name }) => name),
    todos: todosOf(job),
    warnings,
    notes,
    checked,
    write: () => writeFiles(changes),
  };
}
