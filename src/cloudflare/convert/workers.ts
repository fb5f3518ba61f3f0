// The rewrites that `tfmend fix` runs on a Worker's script and on a Pages project (`rewrite: workers-script` and
// `rewrite: pages-project` in their playbooks). In the code, a value has a `literal` only if it is a constant.
import { nestedBlocksIn, presenceCondition, type Rewrite, valueIn, withoutParts } from "../../block-model/body.js";
import { constantValue, expressionValue, hclIsTrue } from "../../block-model/value.js";

/**
 * v5 treats a script as a module Worker if `main_module` names its file in the upload. v4 called that file worker.mjs.
 *
 *   module = true           ->  main_module = "worker.mjs"
 *   module = var.is_module  ->  main_module = var.is_module ? "worker.mjs" : null
 */
export const workersScript: Rewrite = (body, { addTodo }) => {
  if (nestedBlocksIn(body, "webassembly_binding").length > 0)
    addTodo(
      "v4 uploaded the content of each `webassembly_binding` beside the script. This type cannot in v5, where `part` only names a file of the upload. Manage this Worker with cloudflare_worker_version, which takes several modules.",
    );
  const isModule = valueIn(body, "module");
  const otherParts = withoutParts(body, "module");
  if (!isModule || isModule.literal === false) return [{ body: otherParts }];

  const value = isModule.literal
    ? constantValue("worker.mjs")
    : expressionValue(`${hclIsTrue(isModule)} ? "worker.mjs" : null`, true);
  // `origin` puts `main_module` in the place of `module`.
  const origin = body.find(({ name }) => name === "module")?.origin;
  return [{ body: [...otherParts, { name: "main_module", origin, value }] }];
};

/**
 * Changes no HCL, and only adds a note. When v4 created a project, it sent `fail_open = false` even if there was no
 * `deployment_configs` block. v5 does not, which matters only for a project that is created later.
 */
export const pagesProject: Rewrite = (body, { addNote }) => {
  // A block has a presence condition only if it is `dynamic`, and so may not appear.
  const alwaysHasConfigs = nestedBlocksIn(body, "deployment_configs").some(
    (block) => presenceCondition(block) === undefined,
  );
  if (!alwaysHasConfigs)
    addNote("Without `deployment_configs`, a new project gets `fail_open = true`. v4 gave it false.");
  return [{ body }];
};
