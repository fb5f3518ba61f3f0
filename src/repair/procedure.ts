import { markdownCode as code } from "../base/text/markdown.js";
import { listed } from "../base/text/words.js";
import { type Repair, stepsOf } from "./repair.js";

export const isScript = (name: string): boolean => /^\d\d-[\w-]+\.sh$/.test(name);

/** What the user must change in the configuration, as sentences with code in backticks. */
export function configurationTasks(repair: Repair, files: readonly string[]): string[] {
  const toDelete = [...new Set(repair.movedBlocks.flatMap(({ replaces }) => replaces ?? []))];
  const blocks = ["moved.tf", "imports.tf"].filter((name) => files.includes(name));
  const ifKnown = repair.readConfiguration
    ? ""
    : " By hand, leave out those that you have, and delete your block for a resource whose instances move one by one.";
  const byFix = " `tfmend fix --write` adds the `moved` blocks for you.";
  return [
    ...(blocks.length
      ? [
          `Add the blocks of ${listed(blocks.map(code))} to the root module.${repair.movedBlocks.length ? byFix + ifKnown : ""}`,
        ]
      : []),
    ...(toDelete.length ? [`Delete the \`moved\` blocks at ${listed(toDelete.map(code))}.`] : []),
    ...(repair.rewrites.length
      ? ["Run `tfmend fix`, which checks that the configuration holds the inline policies and routes."]
      : []),
  ];
}

export function renderProcedure(repair: Repair, files: readonly string[]): string[] {
  if (repair.steps.length === 0) return [];
  const tasks = configurationTasks(repair, files);
  return repair.emit === "blocks"
    ? pullRequests(repair, tasks)
    : [numbered([...tasks, ...scriptTasks(repair, files.filter(isScript))])];
}

const numbered = (items: readonly string[]): string => items.map((item, index) => `${index + 1}. ${item}`).join("\n");

const adoptAdvice = (flags: string): string =>
  `If the plan would create things that exist, such as zone settings, \`tfmend plan --from-plan PLAN${flags}\` writes their imports.`;

function scriptTasks({ runner }: Repair, scripts: readonly string[]): string[] {
  if (runner.workspace) return ["Run `tfmend approve`, `tfmend run`, `tfmend verify` and `tfmend push`."];
  const verify = `Check a plan of the result with \`tfmend verify PLAN --state ORIGINAL\`. ${adoptAdvice("")}`;
  if (scripts.length === 0) return [verify];
  return [
    `From the root module, run ${listed(scripts.map(code), "then")} on a copy of the state, as \`bash DIR/SCRIPT STATE_COPY\`.`,
    verify,
    "Push the copy. `terraform state push` overwrites whatever was written since your pull; the workspace commands, from `tfmend pull` on, guard against that.",
  ];
}

function pullRequests(repair: Repair, tasks: readonly string[]): string[] {
  const { removedBlocks, target } = repair;
  const written = removedBlocks.some(({ exists }) => !exists);
  const returning = stepsOf(repair, "import").some(({ from }) => from);
  const first = [
    "### First pull request, applied under the provider that you use today",
    numbered([
      ...(written ? ["Add `removed.tf` to the root module. It needs Terraform 1.7 or later."] : []),
      ...(removedBlocks.some(({ exists }) => exists)
        ? ["Check that your own `removed` blocks have `lifecycle { destroy = false }`."]
        : []),
      `Delete these resource blocks${returning ? ", and write literal values where others refer to them" : ""}:\n${removedBlocks
        .map(({ from, declaredAt }) => `   - ${code(from)}${declaredAt ? ` at ${code(declaredAt)}` : ""}`)
        .join("\n")}`,
      "Apply. The plan must destroy nothing.",
    ]),
  ];
  return [
    ...(removedBlocks.length ? first : []),
    `### ${removedBlocks.length ? "Second" : "One"} pull request, applied under provider ${target}`,
    numbered([
      `Convert the configuration${removedBlocks.length ? ", and delete every `removed` block of the first pull request" : ""}.`,
      ...tasks,
      adoptAdvice(" --emit blocks"),
      "Check the plan with `tfmend verify PLAN --state ORIGINAL`, then apply.",
    ]),
    "### What blocks cannot express",
    [
      "- A patch. An entry that needs one is removed and imported instead, or is unresolved where that would lose a secret.",
      "- The removal of one instance of a resource, or of a resource in one instance of its module.",
      "- IDs that differ by environment. Each environment needs its own `imports.tf`.",
    ].join("\n"),
  ];
}
