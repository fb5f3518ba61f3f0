import type { Inputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import { UserError } from "../base/user-error.js";
import { majorOf } from "../provider/versions.js";
import { providerType } from "../state/state.js";
import { brokenLists, examine, type Subject } from "./examine.js";
import { readSources, type Sources } from "./files/sources.js";
import { unifiedDiff } from "./files/unified-diff.js";
import { type FileChange, writeFiles } from "./files/write-files.js";
import { memberOf, parseBlocks, stringOf } from "./hcl/syntax.js";
import { type Environment, Job } from "./job.js";
import { type Todo, todosOf } from "./leftovers.js";
import { readPrevious } from "./previous/previous-configuration.js";
import { dropDuplicates, dropImports, dropRemoved } from "./steps/drop-blocks.js";
import { inlineChildren } from "./steps/inline-children.js";
import { keepPlanned, leaveUnremedied } from "./steps/keep-planned.js";
import { keepStored } from "./steps/keep-stored.js";
import { mendMoves } from "./steps/mend-moves.js";
import { leaveDangling, renameReferences, replaceAttributes } from "./steps/mend-references.js";
import { orderWrites } from "./steps/order-writes.js";
import { renameTypes } from "./steps/rename-types.js";
import { restoreLists } from "./steps/restore-lists.js";
import { spareWrites } from "./steps/spare-writes.js";

export interface FixRequest {
  readonly root: string;
  /** The configuration from before the conversion. The default is git's history. */
  readonly from: string | undefined;
  readonly inputs: Inputs;
  readonly subjects: readonly Subject[];
  /** Whether there are more environments, whose states are not at hand. */
  readonly isPartial?: boolean;
  readonly progress?: Progress | undefined;
}

export interface Fix {
  /** For `patch -p1` in the root module. It is "" where there is nothing to edit. */
  readonly diff: string;
  /** The files that it changes, relative to the root module. */
  readonly files: readonly string[];
  readonly todos: readonly Todo[];
  readonly warnings: readonly string[];
  /** Changes all of the files, or none. */
  write(): Promise<void>;
}

/** Works out every edit that the configuration still needs. It writes nothing. */
export async function planFix({ root, from, inputs, subjects, isPartial = false, progress }: FixRequest): Promise<Fix> {
  const sources = await readSources(root, brokenLists(inputs));
  refuseUnconverted(sources, inputs);
  const environments: Environment[] = [];
  for (const subject of subjects) environments.push(await examine(subject, sources, inputs, progress));
  const addresses = environments.flatMap(({ cases }) => cases.map(({ instance }) => instance.address));
  const job = new Job(sources, inputs, environments, await readPrevious(sources, addresses, from), isPartial);

  renameTypes(job);
  renameReferences(job);
  restoreLists(job);
  inlineChildren(job);
  keepStored(job, keepPlanned(job));
  leaveUnremedied(job);
  await spareWrites(job);
  orderWrites(job);
  // What came from the old configuration still names the old types.
  renameReferences(job);
  replaceAttributes(job);
  dropImports(job);
  dropRemoved(job);
  dropDuplicates(job);
  leaveDangling(job);
  mendMoves(job);
  return toFix(job);
}

/** The converter passes over a block whose type is new already, so half a conversion here would spoil its work. */
function refuseUnconverted({ root }: Sources, { playbook: { pack } }: Inputs): void {
  const requirements = root.pieces("terraform").flatMap(({ block }) => block.blocks);
  const entry = requirements.map((block) => memberOf(block, providerType(pack.source))).find(Boolean);
  const constraint = entry && stringOf((memberOf(entry.value, "version") ?? entry).value.text);
  const [, major] = /^\s*(?:=|~>)?\s*(\d+)\./.exec(constraint ?? "") ?? [];
  const hasMoves = root
    .pieces("moved")
    .some((piece) => piece.argument("from")?.split(".")[0] !== piece.argument("to")?.split(".")[0]);
  if (!pack.converter || !pack.releases || Number(major) !== majorOf(pack.releases.previous) || hasMoves) return;
  throw new UserError("not-converted", `The configuration still requires ${pack.name} provider ${constraint ?? ""}.`, {
    help: `Convert it with ${pack.converter.name} first, and raise that version. \`tfmend fix\` mends what the conversion leaves.`,
  });
}

function toFix(job: Job): Fix {
  const changes = job.sources.files.flatMap((file): FileChange[] => {
    const isEdited = !file.lockedBecause && file.everyPiece.some(({ isChanged }) => isChanged);
    const after = isEdited ? file.result() : undefined;
    if (after === undefined || after === file.onDisk) return [];
    if (!parseBlocks(after)) throw new Error(`The edits of ${file.name} gave invalid HCL.`);
    return [{ name: file.name, path: file.path, before: file.onDisk, after }];
  });
  changes.sort((a, b) => (a.name < b.name ? -1 : 1));
  const diffs = changes.map((change) => unifiedDiff(change, job.secrets));
  const warnings = [
    ...job.warnings,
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
    write: () => writeFiles(changes),
  };
}
