// The last pass of `tfmend fix`. It runs `terraform validate` on the edited configuration, and turns each error into a
// todo, such as one for an argument that v5 refuses.
//
// `fix` never makes a valid configuration invalid. So if the files were valid under the target provider before this
// run, the edits of each block with an error are undone. If that is not enough, all edits are undone.
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { Remarks } from "../../editable/remarks.js";
import type { FixContext } from "../context.js";
import {
  type NoValidator,
  validate,
  type ValidateOptions,
  type ValidationError,
  type ValidationResult,
} from "../validate.js";
import { fileChangesOf } from "./file-changes.js";

type Context = Pick<
  FixContext,
  "configuration" | "target" | "environments" | "conversions" | "earlierTodos" | "remarks"
>;

/** Whether the configuration is valid once the fix is written, or why that is not known. */
export type ValidationStatus = { readonly isValid: boolean } | { readonly uncheckedBecause: string };

/** An error, with the block that it is in if that can be found. */
interface ErrorInBlock {
  readonly error: ValidationError;
  readonly block: EditableBlock | undefined;
}

/** Returns whether the edited configuration is valid, with a todo for each error. */
export async function validateResult(
  inputs: Omit<Context, "remarks">,
  validator: ValidateOptions | NoValidator,
): Promise<{ checked: ValidationStatus; remarks: Remarks }> {
  const remarks = new Remarks();
  if ("lacking" in validator) return { checked: { uncheckedBecause: validator.lacking }, remarks };
  return { checked: await validateEdits({ ...inputs, remarks }, validator), remarks };
}

async function validateEdits(context: Context, validator: ValidateOptions): Promise<ValidationStatus> {
  const { configuration, conversions } = context;
  const changes = fileChangesOf(configuration);
  const result = await validate(context, changes, validator);
  if ("uncheckedBecause" in result) return result;
  if (result.errors.length === 0) return { isValid: true };
  const errors = result.errors.map((error) => ({ error, block: blockWithError(configuration, error) }));

  // The files can have been valid before only if this run has edited something, and no block was still written for v4.
  const mayHaveBeenValid = changes.length > 0 && !conversions.all.some(({ isFullConversion }) => isFullConversion);
  // With an empty list of changes, `validate` checks the files as they are on disk.
  const wasValid = mayHaveBeenValid && hasNoErrors(await validate(context, [], validator));
  if (!wasValid) {
    reportErrors(context, errors);
    return { isValid: false };
  }
  await undoBreakingEdits(context, errors, validator);
  // The edits that remain are valid.
  return { isValid: true };
}

/**
 * Adds a todo for each error, unless its block has one already. It also records the block as refused by the provider,
 * so that `tfmend upgrade` asks the user about it.
 */
function reportErrors({ earlierTodos, remarks }: Context, errors: readonly ErrorInBlock[]): void {
  const placesWithTodo = new Set(earlierTodos.map(({ place }) => place));
  for (const { error, block } of errors) {
    if (block) remarks.addRefusal({ block, problem: error.problem });
    if (block && placesWithTodo.has(block)) continue;
    remarks.addTodo({
      place: block ?? `${error.file}:${error.line}`,
      near: error.snippet?.split("\n")[0],
      problem: error.problem,
      hcl: error.snippet,
    });
  }
}

/** Undoes the edits of each block with an error. If the configuration is still not valid then, it undoes all edits. */
async function undoBreakingEdits(
  context: Context,
  errors: readonly ErrorInBlock[],
  validator: ValidateOptions,
): Promise<void> {
  const { configuration, remarks } = context;
  for (const { error, block } of errors) {
    remarks.addTodo({
      place: block ?? error.file,
      problem: `tfmend has an edit for this block, and the provider refuses it: ${error.problem}`,
      hcl: error.snippet,
    });
    block?.revert();
  }
  if (hasNoErrors(await validate(context, fileChangesOf(configuration), validator))) return;
  for (const block of configuration.files.flatMap(({ allBlocks }) => allBlocks)) block.revert();
}

/** Returns false also if the validation could not run. */
function hasNoErrors(result: ValidationResult): boolean {
  return "errors" in result && result.errors.length === 0;
}

/** Returns the last block that starts on or before the error's line. */
function blockWithError(configuration: EditableConfiguration, error: ValidationError): EditableBlock | undefined {
  const file = configuration.files.find(({ name }) => name === error.file);
  if (!file) return undefined;
  const [block] = [...file.startLinesAfterEdits()].findLast(([, startLine]) => startLine <= error.line) ?? [];
  return block;
}
