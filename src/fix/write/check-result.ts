import { EditableBlock } from "../../editable/source-file.js";
import { Job } from "../job.js";
import { type Invalid, validate, type Validation, type Validator } from "../validate.js";
import { changesOf } from "./file-changes.js";

/** Whether the configuration is valid once the fix is written, or why that is not known. */
export type Checked = { readonly isValid: boolean } | { readonly uncheckedBecause: string };

/**
 * Validates what the fix would write. Each error is left to the user. Where the configuration was valid before, the edits
 * that break it are taken back instead.
 */
export async function checkResult(job: Job, validator: Validator | { readonly lacking: string }): Promise<Checked> {
  if ("lacking" in validator) return { uncheckedBecause: validator.lacking };
  const changes = changesOf(job);
  const result = await validate(job, changes, validator);
  if ("uncheckedBecause" in result) return result;
  if (result.errors.length === 0) return { isValid: true };

  const faults = result.errors.map((error) => ({ error, piece: pieceAt(job, error) }));
  const mayHaveBeenValid = changes.length > 0 && !job.conversions.all.some(({ isWhole }) => isWhole);
  if (!mayHaveBeenValid || !isValid(await validate(job, [], validator))) {
    for (const { error, piece } of faults) if (piece) job.refused.push({ piece, problem: error.problem });
    const known = new Set(job.leftovers.map(({ place }) => place));
    for (const { error, piece } of faults.filter((fault) => !fault.piece || !known.has(fault.piece)))
      job.leave({
        place: piece ?? `${error.file}:${error.line}`,
        near: error.code?.split("\n")[0],
        problem: error.problem,
        hcl: error.code,
      });
    return { isValid: false };
  }

  for (const { error, piece } of faults) {
    job.leave({
      place: piece ?? error.file,
      problem: `tfmend has an edit for this block, and the provider refuses it: ${error.problem}`,
      hcl: error.code,
    });
    piece?.revert();
  }
  if (!isValid(await validate(job, changesOf(job), validator))) {
    for (const piece of job.sources.files.flatMap(({ everyPiece }) => everyPiece)) piece.revert();
  }
  return { isValid: true };
}

function isValid(validation: Validation): boolean {
  return "errors" in validation && validation.errors.length === 0;
}

function pieceAt({ sources }: Job, { file: name, line }: Invalid): EditableBlock | undefined {
  const file = sources.files.find((one) => one.name === name);
  return file && [...file.linesAfter()].findLast(([, first]) => first <= line)?.[0];
}
