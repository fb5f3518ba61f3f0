// The flags and help of `tfmend explain`. Its code is in ../commands, and is imported only when the command runs.
import type { Command } from "commander";
import type { FormatOptions } from "../options.js";
import { formatOption, type SetExitCode } from "./common-options.js";

export function defineExplain(program: Command, setExitCode: SetExitCode): void {
  program
    .command("explain")
    .summary("explain Terraform's errors, and say what to run next")
    .description(
      "Reads Terraform's errors, and prints the address, the cause and the next command for each. Exits 2 if there " +
        "is any. For example: `terraform plan 2>&1 | tfmend explain`.",
    )
    .argument("[file]", "Terraform's output, as text or from -json, or - for standard input", "-")
    .addOption(formatOption("json"))
    .action(async (path: string, options: FormatOptions) => {
      const { explain } = await import("../commands/explain.js");
      setExitCode(await explain(path, options));
    });
}
