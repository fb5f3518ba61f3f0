// Writes the "What to do" section of REVIEW.md: the numbered tasks by which the user carries out a repair. For example:
//
//   1. Add the blocks of `moved.tf` to the root module. `tfmend fix --write` adds the `moved` blocks for you.
//   2. Run `tfmend approve`, `tfmend run`, `tfmend verify` and `tfmend push`.
//
// With `--emit blocks`, the repair has no scripts, and the tasks describe one or two pull requests instead.
import { markdownCode as code } from "../base/text/markdown.js";
import { formatList } from "../base/text/words.js";
import { type Repair, stepsOf } from "./repair.js";

/** Whether a file of a repair is one of its numbered scripts, such as `01-state-rm.sh`. */
export const isScript = (name: string): boolean => /^\d\d-[\w-]+\.sh$/.test(name);

/** Returns what the user must change in the configuration, as sentences with code in backticks. */
export function configurationTasks(repair: Repair, fileNames: readonly string[]): string[] {
  const tasks: string[] = [];
  const blockFiles = ["moved.tf", "imports.tf"].filter((name) => fileNames.includes(name));
  if (blockFiles.length) {
    tasks.push(`Add the blocks of ${formatList(blockFiles.map(code))} to the root module.${movedBlocksAdvice(repair)}`);
  }
  const placesToDelete = [...new Set(repair.movedBlocks.flatMap(({ replaces }) => replaces ?? []))];
  if (placesToDelete.length) tasks.push(`Delete the \`moved\` blocks at ${formatList(placesToDelete.map(code))}.`);
  // A rewrite is a resource, such as an Access policy, that must become an item in another resource's block.
  if (repair.rewrites.length) {
    tasks.push("Run `tfmend fix`, which checks that the configuration holds the inline policies and routes.");
  }
  return tasks;
}

function movedBlocksAdvice({ movedBlocks, readConfiguration }: Repair): string {
  if (movedBlocks.length === 0) return "";
  const useFix = " `tfmend fix --write` adds the `moved` blocks for you.";
  if (readConfiguration) return useFix;
  // The configuration was not read, so moved.tf may repeat or contradict blocks that the user already has.
  return `${useFix} By hand, leave out those that you have, and delete your block for a resource whose instances move one by one.`;
}

/** Returns the Markdown paragraphs of the section, or none if the repair has no steps. */
export function renderProcedure(repair: Repair, fileNames: readonly string[]): string[] {
  if (repair.steps.length === 0) return [];
  const tasks = configurationTasks(repair, fileNames);
  if (repair.emit === "blocks") return renderPullRequests(repair, tasks);
  return [numberedList([...tasks, ...scriptTasks(repair, fileNames.filter(isScript))])];
}

function numberedList(items: readonly string[]): string {
  return items.map((item, index) => `${index + 1}. ${item}`).join("\n");
}

function fromPlanAdvice(extraFlags: string): string {
  return `If the plan would create things that exist, such as zone settings, \`tfmend plan --from-plan PLAN${extraFlags}\` writes their imports.`;
}

/** Returns the tasks that run the scripts, check the result and write it to the backend. */
function scriptTasks({ runner }: Repair, scripts: readonly string[]): string[] {
  // A Terraform workspace is taken as the sign that the state came from `tfmend pull`, which always records one.
  // tfmend's own commands then do the rest.
  if (runner.workspace) return ["Run `tfmend approve`, `tfmend run`, `tfmend verify` and `tfmend push`."];
  const verifyTask = `Check a plan of the result with \`tfmend verify PLAN --state ORIGINAL\`. ${fromPlanAdvice("")}`;
  if (scripts.length === 0) return [verifyTask];
  return [
    `From the root module, run ${formatList(scripts.map(code), "then")} on a copy of the state, as \`bash DIR/SCRIPT STATE_COPY\`.`,
    verifyTask,
    "Push the copy. `terraform state push` overwrites whatever was written since your pull; the workspace commands, from `tfmend pull` on, guard against that.",
  ];
}

/**
 * Returns the procedure for `--emit blocks`. If entries are removed, it takes two pull requests, because the `removed`
 * blocks must be applied under the old provider.
 */
function renderPullRequests(repair: Repair, editTasks: readonly string[]): string[] {
  const hasRemovals = repair.removedBlocks.length > 0;
  const paragraphs: string[] = [];
  if (hasRemovals) {
    paragraphs.push(
      "### First pull request, applied under the provider that you use today",
      numberedList(removalTasks(repair)),
    );
  }
  paragraphs.push(
    `### ${hasRemovals ? "Second" : "One"} pull request, applied under provider ${repair.target}`,
    numberedList([
      `Convert the configuration${hasRemovals ? ", and delete every `removed` block of the first pull request" : ""}.`,
      ...editTasks,
      fromPlanAdvice(" --emit blocks"),
      "Check the plan with `tfmend verify PLAN --state ORIGINAL`, then apply.",
    ]),
    "### What blocks cannot express",
    [
      "- A patch. An entry that needs one is removed and imported instead, or is unresolved where that would lose a secret.",
      "- The removal of one instance of a resource, or of a resource in one instance of its module.",
      "- IDs that differ by environment. Each environment needs its own `imports.tf`.",
    ].join("\n"),
  );
  return paragraphs;
}

/** Returns the tasks of the first pull request, which removes entries under the old provider. */
function removalTasks(repair: Repair): string[] {
  const { removedBlocks } = repair;
  const tasks: string[] = [];
  // `exists` means that the user has already written that `removed` block.
  if (removedBlocks.some(({ exists }) => !exists)) {
    tasks.push("Add `removed.tf` to the root module. It needs Terraform 1.7 or later.");
  }
  if (removedBlocks.some(({ exists }) => exists)) {
    tasks.push("Check that your own `removed` blocks have `lifecycle { destroy = false }`.");
  }

  // An import with `from` is for a removed entry. Until the second pull request, nothing can refer to that resource.
  const importsAnyAgain = stepsOf(repair, "import").some(({ from }) => from);
  const referencesAdvice = importsAnyAgain ? ", and write literal values where others refer to them" : "";
  const resourceLines = removedBlocks.map(({ from, declaredAt }) =>
    declaredAt ? `   - ${code(from)} at ${code(declaredAt)}` : `   - ${code(from)}`,
  );
  tasks.push(`Delete these resource blocks${referencesAdvice}:\n${resourceLines.join("\n")}`);
  tasks.push("Apply. The plan must destroy nothing.");
  return tasks;
}
