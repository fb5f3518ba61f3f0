import { Argument, type Command } from "commander";
import type { Shell } from "../completion/completion-script.js";

const INSTALL = `
To load it in every new shell, add a line to that shell's start-up file:
  ~/.bashrc                    eval "$(tfmend completion bash)"
  ~/.zshrc, after compinit     eval "$(tfmend completion zsh)"
  ~/.config/fish/config.fish   tfmend completion fish | source`;

export function defineCompletion(program: Command): void {
  program
    .command("completion")
    .description("print the script that completes tfmend's commands in a shell")
    .addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish"]))
    .addHelpText("after", INSTALL)
    .action(async (shell: Shell) => {
      const { completionScript } = await import("../completion/completion-script.js");
      process.stdout.write(completionScript(program, shell));
    });
}
