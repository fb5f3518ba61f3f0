// The whole of `tfmend fix`: it reads the configuration, runs the passes that edit it in memory, and returns the edits
// as a diff. For example, `cloudflare_record.www` becomes `cloudflare_dns_record.www`, and gains `ttl = 1` and a
// `moved` block. "Plan" in `planFix` means only that nothing is written yet. Any other plan in this file is a Terraform
// plan.
import type { AnalysisInputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import { addTodosForDanglingReferences, convertConfiguration, updateReferences } from "../convert/convert.js";
import { type EditableConfiguration, readEditableConfiguration } from "../editable/editable-configuration.js";
import type { EditableModule } from "../editable/editable-module.js";
import type { UnitWithGenerateBlocks } from "../editable/generated-blocks.js";
import { Remarks } from "../editable/remarks.js";
import { type FileChange, writeFiles } from "../editable/write-files.js";
import type { EnvironmentFacts } from "../fix-inputs/environment-facts.js";
import { Environments } from "../fix-inputs/environments.js";
import { TargetProvider } from "../fix-inputs/target-provider.js";
import { isValidHcl } from "../hcl/tree.js";
import { keepLiveValues } from "../keep-live/keep-live-values.js";
import { findRemoteCalls, type RemoteCall } from "../modules/remote-calls.js";
import type { Hold } from "../settings/settings.js";
import { analyseEnvironment, breakableListsOf, type EnvironmentToFix } from "./analyse-environment.js";
import { omitArguments } from "./answers/omit-arguments.js";
import { writeHolds } from "./answers/write-holds.js";
import type { FixContext } from "./context.js";
import { dropDuplicateResources } from "./refactoring/drop-duplicate-resources.js";
import { dropImportBlocks } from "./refactoring/drop-import-blocks.js";
import { dropRemovedBlocks } from "./refactoring/drop-removed-blocks.js";
import { updateMovedBlocks } from "./refactoring/update-moved-blocks.js";
import { type Refusal, refusalsOf } from "./refusals.js";
import { groupNotes, type Note, notesOf, type Todo, todosOf } from "./todos.js";
import type { NoValidator, ValidateOptions } from "./validate.js";
import { fileChangesOf } from "./write/file-changes.js";
import { noteIgnoredKeys } from "./write/ignored-keys.js";
import { unifiedDiff } from "./write/unified-diff.js";
import { validateResult, type ValidationStatus } from "./write/validate-result.js";

export interface FixRequest {
  readonly root: string;
  /**
   * The value of `--from`: a folder with the configuration from before its conversion. The default is git's history.
   */
  readonly from: string | undefined;
  /** The target provider, the playbooks and the settings with which the states are analysed. */
  readonly inputs: AnalysisInputs;
  readonly environments: readonly EnvironmentToFix[];
  /** Whether there are more environments, whose states are not available. */
  readonly areSomeEnvironmentsMissing?: boolean;
  /** How to run `terraform validate` on the result. Without this, the result is not validated. */
  readonly validator?: ValidateOptions | NoValidator;
  /** The holds that the user has given up, whose `ignore_changes` paths must be taken out of the configuration. */
  readonly removedHolds?: readonly Hold[] | undefined;
  /** This is set only if the root module belongs to a Terragrunt unit. */
  readonly terragruntUnit?: UnitWithGenerateBlocks | undefined;
  readonly progress?: Progress | undefined;
}

export interface Fix {
  /** The real path of the root module. */
  readonly root: string;
  /** For `patch -p1` in the root module. It is "" if there is nothing to edit. */
  readonly diff: string;
  /** The files that the fix changes, relative to the root module. */
  readonly files: readonly string[];
  /** The edits that are left to the user. */
  readonly todos: readonly Todo[];
  readonly warnings: readonly string[];
  /** Those of the warnings that are about one block, each with its `FILE:LINE`. */
  readonly notes: readonly Note[];
  /** What `terraform validate` said of the result, or why it did not run. */
  readonly checked: ValidationStatus;
  /** The old and the new text of each file that the fix changes. */
  readonly changes: readonly FileChange[];
  /** The resources that the target provider does not accept, and that tfmend has no edit for. */
  readonly refusals: readonly Refusal[];
  /** The addresses in `refusals`, and those that `verify` has blocked in the last plan. */
  readonly undecided: readonly string[];
  /** The real paths of the local modules that the fix converts. */
  readonly converted: readonly string[];
  /** The calls of remote modules that need converting, which tfmend cannot edit where they are installed. */
  readonly remoteCalls: readonly RemoteCall[];
  /** Changes all of the files, or none. */
  write(): Promise<void>;
}

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

/** Works out every edit that the configuration still needs. It writes nothing. */
export async function planFix(request: FixRequest): Promise<Fix> {
  const { inputs, validator = { lacking: "no Terraform was run" } } = request;
  const context = await readInputs(request);
  const convertInputs = { ...context, strategy: inputs.strategy };

  // 1. Give every block the target provider's syntax.
  const converted = await convertConfiguration(convertInputs);
  const { conversions } = converted;

  // 2. Write the live values that an apply would otherwise change.
  const keptLive = await keepLiveValues({ ...context, conversions }, request.from);
  for (const deleted of keptLive.deletedBlocks) conversions.add(deleted);

  // 3. Carry out the user's answers in tfmend.yaml.
  omitArguments(context);
  writeHolds(context, request.removedHolds ?? []);

  // 4. Correct the references. Step 2 may have copied expressions that still use the old names.
  const aboutReferences = updateReferences(convertInputs, conversions);

  // 5. Every block has its final address now, so the `moved` blocks can be worked out.
  const aboutRefactoring = updateRefactoringBlocks({ ...context, analysisInputs: inputs });

  // 6. Check the result. A block that already has a todo is not reported again.
  const aboutEdits = Remarks.join(converted.remarks, keptLive.remarks, aboutReferences, aboutRefactoring);
  const earlierTodos = aboutEdits.todos;
  const aboutIgnoredKeys = noteIgnoredKeys({ ...context, earlierTodos });
  const validation = await validateResult({ ...context, conversions, earlierTodos }, validator);

  const remarks = Remarks.join(aboutEdits, aboutIgnoredKeys, validation.remarks);
  return toFix(context, remarks, validation.checked, converted.convertedModules);
}

/** Reads the configuration, and analyses each environment's state and plan against it. */
async function readInputs(request: FixRequest): Promise<Context> {
  const { root, inputs, progress } = request;
  const { playbook } = inputs;
  const configuration = await readEditableConfiguration(root, breakableListsOf(inputs), request.terragruntUnit);
  const environmentFacts: EnvironmentFacts[] = [];
  for (const environment of request.environments)
    environmentFacts.push(await analyseEnvironment(environment, configuration, inputs, progress));
  const environments = new Environments(configuration, {
    all: environmentFacts,
    areSomeMissing: request.areSomeEnvironmentsMissing ?? false,
    sharedDecisions: inputs.decisions,
    playbook,
  });
  return { configuration, target: new TargetProvider(inputs.target, inputs.provider, playbook), environments };
}

/** Makes the `import`, `removed` and `moved` blocks agree with the repair. */
function updateRefactoringBlocks(context: Context & Pick<FixContext, "analysisInputs">): Remarks {
  dropImportBlocks(context);
  return Remarks.join(
    dropRemovedBlocks(context),
    dropDuplicateResources(context),
    addTodosForDanglingReferences(context),
    updateMovedBlocks(context),
  );
}

function toFix(
  context: Context,
  remarks: Remarks,
  checked: ValidationStatus,
  converted: ReadonlySet<EditableModule>,
): Fix {
  const { configuration, environments } = context;
  const changes = fileChangesOf(configuration);
  // This would be a bug in a pass. The check stops it from reaching the user's files.
  const broken = changes.find(({ name, after }) => /\.(?:tf|tofu)$/.test(name) && !isValidHcl(after));
  if (broken) throw new Error(`The edits of ${broken.name} gave invalid HCL.`);

  const diffs = changes.map((change) => unifiedDiff(change, environments.secrets));
  const notes = notesOf(remarks.notes, environments.secrets);
  const refusals = refusalsOf(context, remarks.refusals);
  const blocked = environments.all.flatMap(({ assessed }) => assessed.filter(({ level }) => level === "blocked"));
  const isMasked = diffs.some((diff) => diff.isMasked);
  return {
    root: configuration.root.folder.path,
    diff: diffs.map(({ diff }) => diff).join(""),
    files: changes.map(({ name }) => name),
    todos: todosOf(context, remarks.todos),
    warnings: [...remarks.warnings, ...groupNotes(notes), ...warningsAboutFiles(configuration, changes, isMasked)],
    notes,
    checked,
    changes,
    refusals,
    undecided: [...new Set([...refusals, ...blocked].map(({ address }) => address))],
    converted: [...converted].filter(({ folder }) => !folder.isRemote).map(({ folder }) => folder.path),
    remoteCalls: findRemoteCalls(configuration, converted),
    write: () => writeFiles(changes),
  };
}

/** Warns of the modules that were not read, and of what `patch` or another Terragrunt unit cannot cope with. */
function warningsAboutFiles(
  configuration: EditableConfiguration,
  changes: readonly FileChange[],
  isMasked: boolean,
): string[] {
  const warnings = configuration.unread.map(({ module, reason }) => `The blocks of ${module} were not read: ${reason}`);
  if (isMasked)
    warnings.push("A changed line holds a secret, which the diff masks, so `patch` cannot apply it. --write can.");

  const templates = new Set(
    configuration.files.filter(({ isTerragruntTemplate }) => isTerragruntTemplate).map(({ path }) => path),
  );
  for (const { name } of changes.filter(({ path }) => templates.has(path)))
    warnings.push(
      `Terragrunt generates blocks from ${name}. Any other unit that includes it cannot plan until it is upgraded too.`,
    );
  if (changes.some(({ name }) => name.startsWith("../")))
    warnings.push("A module lies outside this folder, where `patch` refuses to write. --write does.");
  return warnings;
}
