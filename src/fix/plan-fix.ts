import type { Inputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import { convertSyntax, followReferences } from "../convert/convert.js";
import { leaveDangling } from "../convert/references/rename-blocks.js";
import type { Generating } from "../editable/generated-blocks.js";
import { EditableModule, readSources } from "../editable/sources.js";
import { type FileChange, writeFiles } from "../editable/write-files.js";
import { isValidHcl } from "../hcl/tree.js";
import { inlineChildren } from "../keep-live/inline-children.js";
import { keepOutsideSecrets } from "../keep-live/keep-outside-secrets.js";
import { closeLasting, keepPlanned, leaveUnremedied } from "../keep-live/keep-planned.js";
import { keepStored } from "../keep-live/keep-stored.js";
import { orderWrites } from "../keep-live/order-writes.js";
import { spareWrites } from "../keep-live/spare-writes.js";
import { type RemoteCall, remoteCallsOf } from "../modules/remote-calls.js";
import type { Hold } from "../settings/settings.js";
import type { Instance } from "../state/state.js";
import { omitArguments, writeHolds } from "./decided/write-holds.js";
import { brokenLists, examine, type Subject } from "./examine.js";
import { type Environment, Job } from "./job.js";
import { dropDuplicates, dropImports, dropRemoved } from "./mend/drop-blocks.js";
import { mendMoves } from "./mend/mend-moves.js";
import { readPrevious } from "./mend/previous-configuration.js";
import { reconvert } from "./mend/reconvert.js";
import { restoreLists } from "./mend/restore-lists.js";
import { type Refusal, refusalsOf } from "./refusals.js";
import { groupNotes, type Note, notesOf, type Todo, todosOf } from "./todos.js";
import type { Validator } from "./validate.js";
import { type Checked, checkResult } from "./write/check-result.js";
import { changesOf } from "./write/file-changes.js";
import { noteIgnoredKeys } from "./write/ignored-keys.js";
import { unifiedDiff } from "./write/unified-diff.js";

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
  /** The holds to take out of the configuration. */
  readonly released?: readonly Hold[] | undefined;
  /** For a Terragrunt unit. */
  readonly generating?: Generating | undefined;
  readonly progress?: Progress | undefined;
}

export interface Fix {
  /** The real path of the root module. */
  readonly root: string;
  /** For `patch -p1` in the root module. It is "" where there is nothing to edit. */
  readonly diff: string;
  /** The files that it changes, relative to the root module. */
  readonly files: readonly string[];
  readonly todos: readonly Todo[];
  readonly warnings: readonly string[];
  /** Those of the warnings that are about one block, each with its `FILE:LINE`. */
  readonly notes: readonly Note[];
  readonly checked: Checked;
  /** The new text of each file that it changes. */
  readonly changes: readonly FileChange[];
  readonly refusals: readonly Refusal[];
  /** The addresses that are refused, or that the last plan has as blocked. */
  readonly undecided: readonly string[];
  /** The real paths of the local modules that it converts. */
  readonly converted: readonly string[];
  readonly remoteCalls: readonly RemoteCall[];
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
  const sources = await readSources(root, brokenLists(inputs), request.generating);
  const environments: Environment[] = [];
  for (const subject of subjects) environments.push(await examine(subject, sources, inputs, progress));
  const job = new Job(sources, inputs, environments, isPartial);

  const converted = await convertSyntax(job);
  await mendConverted(job, from);
  await keepLiveValues(job);
  omitArguments(job);
  writeHolds(job, request.released ?? []);
  followReferences(job);
  settleBlocks(job);
  noteIgnoredKeys(job);
  return toFix(job, await checkResult(job, validator), converted);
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
  keepOutsideSecrets(job);
  await spareWrites(job);
  closeLasting(job);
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

function toFix(job: Job, checked: Checked, converted: ReadonlySet<EditableModule>): Fix {
  const changes = changesOf(job);
  const broken = changes.find(({ name, after }) => /\.(?:tf|tofu)$/.test(name) && !isValidHcl(after));
  if (broken) throw new Error(`The edits of ${broken.name} gave invalid HCL.`);
  const diffs = changes.map((change) => unifiedDiff(change, job.secrets));
  const notes = notesOf(job);
  const refusals = refusalsOf(job);
  const blocked = job.environments.flatMap(({ judged }) => judged.filter(({ level }) => level === "blocked"));
  const warnings = [
    ...job.warnings,
    ...groupNotes(notes),
    ...job.sources.unread.map(({ module, reason }) => `The blocks of ${module} were not read: ${reason}`),
  ];
  if (diffs.some(({ isMasked }) => isMasked))
    warnings.push("A changed line holds a secret, which the diff masks, so `patch` cannot apply it. --write can.");
  for (const { name } of changes.filter(({ path }) =>
    job.sources.files.some((file) => file.isTemplate && file.path === path),
  ))
    warnings.push(
      `Terragrunt generates blocks from ${name}. Any other unit that includes it cannot plan until it is upgraded too.`,
    );
  if (changes.some(({ name }) => name.startsWith("../")))
    warnings.push("A module lies outside this folder, where `patch` refuses to write. --write does.");
  return {
    root: job.sources.root.folder.path,
    diff: diffs.map(({ diff }) => diff).join(""),
    files: changes.map(({ name }) => name),
    todos: todosOf(job),
    warnings,
    notes,
    checked,
    changes,
    refusals,
    undecided: [...new Set([...refusals, ...blocked].map(({ address }) => address))],
    converted: [...converted].flatMap(({ folder }) => (folder.isRemote ? [] : [folder.path])),
    remoteCalls: remoteCallsOf(job, converted),
    write: () => writeFiles(changes),
  };
}
