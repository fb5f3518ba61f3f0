import { decodeText } from "../../base/files/decode-text.js";
import { inputName, readInput } from "../../base/files/read-input.js";
import { groupBy } from "../../base/group-by.js";
import { UserError } from "../../base/user-error.js";
import { cloudflare } from "../../cloudflare/pack.js";
import { explainError } from "../../explain/explain-error.js";
import { readErrors } from "../../explain/read-errors.js";
import { loadPlaybook } from "../../playbook/load-playbook.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { FormatOptions } from "../options.js";
import { wrapWithLabel } from "../terminal/layout.js";
import { paint, print, printJson, say } from "../terminal/output.js";

export async function explain(path: string, { format }: FormatOptions): Promise<ExitCode> {
  if (path === "-" && process.stdin.isTTY) say("Paste Terraform's errors, then press Ctrl-D.");
  const name = inputName(path);
  const text = decodeText(await readInput(path, "Terraform's output"), name);
  if (!text.trim())
    throw new UserError("empty", `${name} is empty.`, {
      help: "Terraform prints errors to stderr: `terraform plan 2>&1 | tfmend explain`.",
    });

  const playbook = await loadPlaybook(cloudflare);
  // Text with no `Error:` line counts only if it holds the words of a known error.
  const errors = readErrors(text)
    .map((error) => ({ ...explainError(error, playbook), isMarked: error.summary !== "" }))
    .filter(({ error, isMarked }) => error !== null || isMarked);
  if (format === "json")
    printJson({
      formatVersion: 1,
      errors: errors.map(({ address, error, cause, next }) => ({ address, error, cause, next })),
    });
  else if (errors.length === 0) print("There is no Terraform error in this text.");
  else {
    const groups = [...groupBy(errors, ({ error, cause }) => `${error ?? ""} ${cause}`).values()].map((group) => {
      const [{ error, cause, next }] = group;
      const addresses = new Set(group.map(({ address }) => `  ${address ?? "(the error names no address)"}`));
      return [
        paint.red.bold(error ?? "Another error"),
        ...addresses,
        wrapWithLabel("cause:", cause, "  "),
        wrapWithLabel("next: ", next, "  "),
      ].join("\n");
    });
    print(groups.join("\n\n"));
  }
  return errors.length ? Exit.needsUser : Exit.fine;
}
