// The argument and help of `tfmend completion SHELL`, which prints a tab-completion script.
import { Argument, type Command } from "commander";
import type { Shell } from "../completion/completion-script.js";

const INSTALL_HELP = `
To load it in every new shell, add a line to that shell's start-up file:
  ~/.bashrc                    eval "$(tfmend completion bash)"
  ~/.zshrc, after compinit     eval "$(tfmend completion zsh)"
  ~/.config/fish/config.fish   tfmend completion fish | source`;

export function defineCompletion(program: Command): void {
  program
    .command("completion")
    .description("print a tab-completion script for bash, zsh or fish")
    .addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish"]))
    .addHelpText("after", INSTALL_HELP)
    .action(async (shell: Shell) => {
      const { completionScript } = await import("../completion/completion-script.js");
      process.stdout.write(completionScript(program, shell));
    });
}
