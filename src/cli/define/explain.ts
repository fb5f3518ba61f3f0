import type { Command } from "commander";
import type { FormatOptions } from "../options.js";
import { formatOption, type SetExitCode } from "./common-options.js";

export function defineExplain(program: Command, setExitCode: SetExitCode): void {
  program
    .command("explain")
    .description("explain Terraform's errors, and give the next command")
    .argument("[file]", "Terraform's output, as text or -json", "-")
    .addOption(formatOption("json"))
    .action(async (file: string, options: FormatOptions) => {
      setExitCode(await (await import("../commands/explain.js")).explain(file, options));
    });
}
