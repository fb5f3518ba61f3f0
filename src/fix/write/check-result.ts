import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { Remarks } from "../../editable/remarks.js";
import type { FixContext } from "../context.js";
import { type Invalid, validate, type Validation, type Validator } from "../validate.js";
import { changesOf } from "./file-changes.js";

type Context = Pick<
  FixContext,
  "configuration" | "target" | "environments" | "conversions" | "earlierTodos" | "remarks"
>;

/** Whether the configuration is valid once the fix is written, or why that is not known. */
export type Checked = { readonly isValid: boolean } | { readonly uncheckedBecause: string };

/**
 * Validates what the fix would write. Each error is left to the user. Where the configuration was valid before, the edits
 * that break it are taken back instead.
 */
export async function checkResult(
  inputs: Omit<Context, "remarks">,
  validator: Validator | { readonly lacking: string },
): Promise<{ checked: Checked; remarks: Remarks }> {
  const remarks = new Remarks();
  return { checked: await validateEdits({ ...inputs, remarks }, validator), remarks };
}

async function validateEdits(context: Context, validator: Validator | { readonly lacking: string }): Promise<Checked> {
  const { configuration, conversions, earlierTodos, remarks } = context;
  if ("lacking" in validator) return { uncheckedBecause: validator.lacking };
  const changes = changesOf(configuration);
  const result = await validate(context, changes, validator);
  if ("uncheckedBecause" in result) return result;
  if (result.errors.length === 0) return { isValid: true };

  const faults = result.errors.map((error) => ({ error, block: blockAtLine(configuration, error) }));
  const mayHaveBeenValid = changes.length > 0 && !conversions.all.some(({ isWhole }) => isWhole);
  if (!mayHaveBeenValid || !isValid(await validate(context, [], validator))) {
    for (const { error, block } of faults) if (block) remarks.addRefusal({ block, problem: error.problem });
    const known = new Set(earlierTodos.map(({ place }) => place));
    for (const { error, block } of faults.filter((fault) => !fault.block || !known.has(fault.block)))
      remarks.addTodo({
        place: block ?? `${error.file}:${error.line}`,
        near: error.code?.split("\n")[0],
        problem: error.problem,
        hcl: error.code,
      });
    return { isValid: false };
  }

  for (const { error, block } of faults) {
    remarks.addTodo({
      place: block ?? error.file,
      problem: `tfmend has an edit for this block, and the provider refuses it: ${error.problem}`,
      hcl: error.code,
    });
    block?.revert();
  }
  if (!isValid(await validate(context, changesOf(configuration), validator))) {
    for (const block of configuration.files.flatMap(({ allBlocks }) => allBlocks)) block.revert();
  }
  return { isValid: true };
}

function isValid(validation: Validation): boolean {
  return "errors" in validation && validation.errors.length === 0;
}

function blockAtLine(configuration: EditableConfiguration, { file: name, line }: Invalid): EditableBlock | undefined {
  const file = configuration.files.find((one) => one.name === name);
  return file && [...file.linesAfter()].findLast(([, first]) => first <= line)?.[0];
}
