// `tfmend explain` reads Terraform's errors, as in `terraform plan 2>&1 | tfmend explain`, and says what to do. For "no
// schema available", it prints the address, the cause, and the `tfmend analyse` command to run next. This file reads
// the input and prints the result; explain/explain-error.ts knows the errors.
import { decodeText } from "../../base/files/decode-text.js";
import { inputName, readInput } from "../../base/files/read-input.js";
import { groupBy } from "../../base/group-by.js";
import { UserError } from "../../base/user-error.js";
import { cloudflare } from "../../cloudflare/pack.js";
import { explainError, type Explanation } from "../../explain/explain-error.js";
import { readErrors } from "../../explain/read-errors.js";
import { loadPlaybook } from "../../playbook/load-playbook.js";
import type { Playbook } from "../../playbook/playbook.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { FormatOptions } from "../options.js";
import { wrapWithLabel } from "../terminal/layout.js";
import { paint, print, printJson, say } from "../terminal/output.js";

/** Explains the errors in a file of Terraform's output, or in standard input if the path is `-`. */
export async function explain(path: string, { format }: FormatOptions): Promise<ExitCode> {
  if (path === "-" && process.stdin.isTTY) say("Paste Terraform's errors, then press Ctrl-D.");
  const name = inputName(path);
  const text = decodeText(await readInput(path, "Terraform's output"), name);
  if (!text.trim())
    throw new UserError("empty", `${name} is empty.`, {
      help: "Terraform prints errors to stderr: `terraform plan 2>&1 | tfmend explain`.",
    });

  const explanations = explainErrorsIn(text, await loadPlaybook(cloudflare));
  if (format === "json") printJson({ formatVersion: 1, errors: explanations });
  else if (explanations.length === 0) print("There is no Terraform error in this text.");
  else print(explanationsText(explanations));
  return explanations.length > 0 ? Exit.needsUser : Exit.fine;
}

/** Returns an explanation for each error in the text. `playbook` is what tfmend knows of the resource types. */
function explainErrorsIn(text: string, playbook: Playbook): Explanation[] {
  const explanations: Explanation[] = [];
  for (const terraformError of readErrors(text)) {
    const explanation = explainError(terraformError, playbook);
    // Text without an `Error:` line counts as an error only if it has the words of a known one.
    const hasErrorLine = terraformError.summary !== "";
    const isKnownError = explanation.error !== null;
    if (hasErrorLine || isKnownError) explanations.push(explanation);
  }
  return explanations;
}

/** Returns one paragraph for each kind of error, with the addresses that have it. */
function explanationsText(explanations: readonly Explanation[]): string {
  const groups = groupBy(explanations, ({ error, cause }) => `${error ?? ""} ${cause}`);
  const paragraphs = [...groups.values()].map((group) => {
    const [{ error, cause, next }] = group;
    const addressLines = new Set(group.map(({ address }) => `  ${address ?? "(the error names no address)"}`));
    return [
      paint.red.bold(error ?? "Another error"),
      ...addressLines,
      wrapWithLabel("cause:", cause, "  "),
      wrapWithLabel("next: ", next, "  "),
    ].join("\n");
  });
  return paragraphs.join("\n\n");
}
