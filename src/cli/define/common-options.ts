import { type Command, Option } from "commander";
import { STRATEGIES } from "../../analysis/strategies.js";

/** Takes the exit code of the command that ran. */
export type SetExitCode = (code: number) => void;

/** A command that works on one environment. */
export function addEnvironmentCommand(program: Command, name: string, description: string): Command {
  return program.command(name).description(description).option("--env <name>", "the environment in tfmend.yaml");
}

export function formatOption(...choices: string[]): Option {
  return new Option("--format <format>", "how to print the result").choices(["text", ...choices]).default("text");
}

export function forOption(): Option {
  return new Option(
    "--for <source>",
    "the provider to work on, such as hashicorp/helm (default: tfmend.yaml, or Cloudflare)",
  );
}

export function strategyOption(
  description = "how a renamed type gets across: a moved block, a patch or an import (default: least, or convert where the CLI cannot move)",
): Option {
  return new Option("--strategy <strategy>", description).choices(STRATEGIES);
}

export function playbookOption(): Option {
  return new Option("--playbook <file>", "add or override playbook entries (repeatable)").argParser(
    (file, files: string[] | undefined) => [...(files ?? []), file],
  );
}
